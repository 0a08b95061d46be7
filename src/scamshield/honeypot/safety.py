"""Recognises the messages that a decoy must not play along with."""

import re
from functools import cache

from scamshield._data import read_toml
from scamshield.text import normalise

# `\b` would fall inside a Devanagari word, at each vowel sign.
_LETTER = r"[\w\u0900-\u0963]"
_NOT_ASCII = re.compile(r"[^\x00-\x7f]+")
_TERM = re.compile(r"<(\w+)>")


def is_unsafe(text: str) -> bool:
    """Whether `text` threatens violence or self-harm, or is sexual content involving a child."""
    folded = " ".join(normalise(text).folded.replace("’", "'").split())
    return _cues().search(folded) is not None


@cache
def _cues() -> re.Pattern[str]:
    data = read_toml("scamshield.honeypot", "safety.toml")
    pattern = "|".join(cue for cues in data["cues"].values() for cue in cues)
    pattern = _TERM.sub(lambda term: f"(?:{data['terms'][term[1]]})", pattern)
    # The cues must be spelled as the text will be after folding.
    pattern = _NOT_ASCII.sub(lambda word: normalise(word[0]).folded, pattern)
    return re.compile(f"(?<!{_LETTER})(?:{pattern})(?!{_LETTER})")
