"""Each language's way of being recognised, from `data/languages.toml`."""

from dataclasses import dataclass
from functools import cache

from scamshield._data import read_toml
from scamshield.text import Language


@dataclass(frozen=True, slots=True)
class Profile:
    """One language's entry. The data file explains the fields."""

    code: str
    model: str
    prompt: str
    tokens_per_second: int
    translate: bool
    trusted_from: float
    keep_script: bool
    script: int | None = None


def spoken(language: Language) -> Language:
    """Hinglish is a way to write Hindi, and sounds the same."""
    return Language.HINDI if language is Language.HINGLISH else language


@cache
def profiles() -> dict[Language, Profile]:
    """The profile of each spoken language."""
    entries = read_toml("scamshield.audio.asr", "languages.toml")
    return {Language(name): Profile(**entry) for name, entry in entries.items()}
