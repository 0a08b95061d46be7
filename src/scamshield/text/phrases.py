"""Find listed phrases as whole words, in time linear in the text."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from scamshield.text.normalisation import LETTERS, normalise

# A number is one token, so that a phrase never matches across it.
TOKEN = re.compile(rf"[{LETTERS}]+|\d+")
_PATTERN_TOKEN = re.compile(rf"[{LETTERS}]+\*?|\d+")
_LONGEST_WORD = 30


class PhraseMatch(NamedTuple):
    """A phrase that carries `label`, from token `first` up to but not including `after`."""

    label: str
    first: int
    after: int


@dataclass(slots=True)
class _Node:
    labels: list[str] = field(default_factory=list)
    following: dict[str, "_Node"] = field(default_factory=dict)


class PhraseMatcher:
    """Labelled phrases. A word ending in `*` is a stem and takes any ending."""

    def __init__(self, labelled_phrases: Iterable[tuple[str, str]]) -> None:
        self._root = _Node()
        self._vocabulary: set[str] = set()
        for label, phrase in labelled_phrases:
            node = self._root
            for key in _PATTERN_TOKEN.findall(normalise(phrase).folded):
                self._vocabulary.add(key)
                node = node.following.setdefault(key, _Node())
            if label not in node.labels:
                node.labels.append(label)
        self._keys = lru_cache(maxsize=20_000)(self._find_keys)

    def find(self, tokens: Sequence[str]) -> list[PhraseMatch]:
        """Return every match, overlapping ones too, in order of first token."""
        keys = [self._keys(token[:_LONGEST_WORD]) for token in tokens]
        keys.append(())
        matches: list[PhraseMatch] = []
        for first, opening in enumerate(keys):
            if opening:
                self._follow(self._root, keys, first, first, matches)
        return matches

    def _follow(
        self, node: _Node, keys: list[tuple[str, ...]], first: int, at: int, out: list[PhraseMatch]
    ) -> None:
        for key in keys[at]:
            if child := node.following.get(key):
                for label in child.labels:
                    out.append(PhraseMatch(label, first, at + 1))
                if child.following:
                    self._follow(child, keys, first, at + 1, out)

    def _find_keys(self, token: str) -> tuple[str, ...]:
        stems = (token[:length] + "*" for length in range(2, len(token) + 1))
        return tuple(key for key in (token, *stems) if key in self._vocabulary)
