"""Words that are misspelt on purpose, to slip past a filter."""

import re

from scamshield.text import Normalised
from scamshield.text.normalisation import LOOK_ALIKES

# "J0b", "0TP", "38,OOO" and "U-S-P-S". A code such as "a0b1c2" has other digits and is left.
_ALTERED = re.compile(
    r"(?<![\w/.-])(?:(?P<zeros>[a-z]{1,9}0{1,2}[a-z]{0,9}|0[a-z]{1,9})"
    r"|(?P<ohs>\d[\d,]{0,9}oo[o\d,]{0,9})"
    r"|(?P<spread>[a-z](?:[-_][a-z]){2,12}))(?![\w/-])"
)
_INVISIBLE = "\u00ad\u200b-\u200f\u2060-\u2064\ufeff"
_LOOK_ALIKE = "".join(char for char in LOOK_ALIKES if "\u0370" <= char <= "\u058f")
_DISGUISE = re.compile(
    rf"[A-Za-z](?:[{_INVISIBLE}]{{1,9}}[A-Za-z]|[{_LOOK_ALIKE}])|[{_LOOK_ALIKE}][A-Za-z]{{2}}"
)


def respelled(prose: str) -> tuple[str, tuple[int, int] | None]:
    """Return folded text with altered words restored in place, and the span of the first."""
    first = _ALTERED.search(prose)
    return (_ALTERED.sub(_restore, prose), first.span()) if first else (prose, None)


def _restore(match: re.Match[str]) -> str:
    word = match[0]
    if match["spread"]:
        return word[::2].ljust(len(word))
    return word.replace("0", "o") if match["zeros"] else word.replace("o", "0")


def disguised_word(message: Normalised) -> tuple[int, int] | None:
    """Return where, in the original, a Latin word hides a foreign or invisible character."""
    original = message.original
    match = None if original.isascii() else _DISGUISE.search(original)
    if match is None:
        return None
    start, end = match.span()
    while start and original[start - 1].isalpha():
        start -= 1
    while end < len(original) and original[end].isalpha():
        end += 1
    return start, end
