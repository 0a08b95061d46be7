"""Load the scammer's scripts and the other data files."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import yaml

LANGUAGES = ("en", "hi", "hinglish")


@dataclass(frozen=True)
class Scam:
    """One story in one language."""

    kind: str
    language: str
    demands: tuple[str, ...]
    amounts: tuple[int, ...]
    opener: str
    follow_ups: tuple[str, ...]


@cache
def load(name: str) -> dict[str, Any]:
    """Read a data file."""
    path = Path(__file__).parent / "data" / f"{name}.yaml"
    return dict(yaml.safe_load(path.read_text(encoding="utf-8")))


def scams(language: str) -> list[Scam]:
    """Return every story in a language."""
    found = []
    for kind, row in load("scams").items():
        opener, *rest = row[language]
        demands, amounts = tuple(row["demands"]), tuple(row["amounts"])
        found.append(Scam(kind, language, demands, amounts, opener, tuple(rest)))
    return found


def lines(language: str, move: str) -> list[str]:
    """Return the ways to word a move."""
    return str(load("lines")[language][move]).split("|")
