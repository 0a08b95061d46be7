"""Fold Unicode to one spelling, keeping offsets into the original."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from scamshield._data import read_toml

_CHARACTERS = read_toml("scamshield.text", "characters.toml")
LOOK_ALIKES: dict[str, str] = {
    char: latin for latin, chars in _CHARACTERS["look_alikes"].items() for char in chars
}
_REPLACEMENTS = LOOK_ALIKES | {
    char: plain for plain, chars in _CHARACTERS["variants"].items() for char in chars
}
# `\w` would cut an Indian word at every vowel sign. The gap in the range is the danda.
LETTERS = "a-z\u0620-\u06d3\u0900-\u0963\u0970-\u0d7f"
WORD = re.compile(f"[{LETTERS}]+")
_NOT_PLAIN_ASCII = re.compile(r"[^\t\n\r -_a-~]")
_ACCENT_OR_SELECTOR = re.compile("[\u0300-\u036f\u20d0-\u20ff\ufe00-\ufe0f\U000e0100-\U000e01ef]")
# One ligature expands to 18 letters, which would let a message outgrow its limit.
_LONGEST_EXPANSION = 4


@dataclass(frozen=True, slots=True)
class Normalised:
    """A message in one spelling: `text` keeps its case, `folded` is lower case and as long."""

    original: str
    text: str
    folded: str
    # Where each character of `text` began and ended in `original`; None where nothing moved.
    starts: Sequence[int] | None = None
    ends: Sequence[int] | None = None

    def span(self, start: int, end: int) -> tuple[int, int]:
        """Map a non-empty span of `text` to the original."""
        if self.starts is None or self.ends is None:
            return start, end
        return self.starts[start], self.ends[end - 1]

    def written(self, start: int, end: int) -> str:
        """Return what the sender wrote for a span of `text`."""
        first, last = self.span(start, end)
        return self.original[first:last]

    def rewrite(self, edits: Iterable[tuple[int, int, str]]) -> "Normalised":
        """Replace spans of `text`, given in order; an edit that overlaps the last is skipped."""
        old_starts = self.starts or range(len(self.text))
        old_ends = self.ends or range(1, len(self.text) + 1)
        pieces: list[str] = []
        starts: list[int] = []
        ends: list[int] = []
        done = 0
        for start, end, replacement in edits:
            if start < done:
                continue
            pieces += (self.text[done:start], replacement)
            starts += (*old_starts[done:start], *[old_starts[start]] * len(replacement))
            ends += (*old_ends[done:start], *[old_ends[end - 1]] * len(replacement))
            done = end
        if not pieces:
            return self
        text = "".join(pieces) + self.text[done:]
        starts += old_starts[done:]
        ends += old_ends[done:]
        return Normalised(self.original, text, text.lower(), starts, ends)


def normalise(text: str) -> Normalised:
    """Fold digits, widths, accents and look-alikes, and drop invisible characters."""
    if not _NOT_PLAIN_ASCII.search(text):
        return Normalised(text, text, text.lower())
    pieces = list(map(fold_character, text))
    plain = "".join(pieces)
    if len(plain) == len(text) and "" not in pieces:
        return Normalised(text, plain, plain.lower())
    starts = [index for index, piece in enumerate(pieces) for _ in piece]
    return Normalised(text, plain, plain.lower(), starts, [start + 1 for start in starts])


@lru_cache(maxsize=8192)
def fold_character(char: str) -> str:
    """Return the plain spelling of one character, which may be empty or longer."""
    if char in _REPLACEMENTS:
        return _REPLACEMENTS[char]
    if char in "\t\n\r":
        return char
    if char.isspace():
        return " "
    category = unicodedata.category(char)
    if category in ("Cc", "Cf", "Cs") or _ACCENT_OR_SELECTOR.match(char):
        return ""
    if category in ("Nd", "No") and (digit := unicodedata.digit(char, None)) is not None:
        return str(digit)
    parts = unicodedata.normalize("NFKD", char)
    if parts == char:
        return char
    return "".join(map(fold_character, parts)) if len(parts) <= _LONGEST_EXPANSION else " "
