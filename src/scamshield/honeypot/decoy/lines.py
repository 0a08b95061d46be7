"""Loads the persona lines in `data/lines/`, whose README describes their notation."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from random import Random

from scamshield._data import read_toml

_FILES = ("talk", "demands", "requests", "stories")
_TAG = re.compile(r"(elderly|eager|confused|official|personal): ")
_SLOT = re.compile(r"\{(\w+)\}")
_CHOICE = re.compile(r"\[([^\]]*)\]")
_GENDER = re.compile(r"<([^|>]*)\|([^>]*)>")
_VARIABLE = re.compile(r"\{\w+\}|\[[^\]]*\]|<[^>]*>")


@dataclass(frozen=True, slots=True)
class Line:
    """A line. `mark` is its longest fixed part, by which it is recognised in the history."""

    template: str
    only_for: str
    slots: frozenset[str]
    mark: str

    def render(self, slots: Mapping[str, str], chance: Random, *, is_woman: bool) -> str:
        """Settle the choices, slots and gender forms. A slot's value is not searched for more."""
        text = _CHOICE.sub(lambda choice: chance.choice(choice[1].split("|")), self.template)
        return _SLOT.sub(lambda slot: slots[slot[1]], gendered(text, is_woman=is_woman))


def gendered(text: str, *, is_woman: bool) -> str:
    """Resolve each `<his form|her form>`."""
    return _GENDER.sub(r"\2" if is_woman else r"\1", text) if "<" in text else text


@cache
def book(language: str) -> dict[str, tuple[Line, ...]]:
    """Return a language's lines by move, such as `ask.phone`."""
    return {
        f"{table}.{group}": tuple(map(_parse, lines.strip().splitlines()))
        for name in _FILES
        for table, groups in read_toml(
            "scamshield.honeypot.decoy", f"lines/{language}/{name}.toml"
        ).items()
        for group, lines in groups.items()
    }


def _parse(text: str) -> Line:
    tag = _TAG.match(text)
    template = text[tag.end() :] if tag else text
    mark = max((part.strip(" ,") for part in _VARIABLE.split(template)), key=len).lower()
    return Line(template, tag[1] if tag else "", frozenset(_SLOT.findall(template)), mark)
