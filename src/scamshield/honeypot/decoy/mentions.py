"""Picks out the scammer's own name, organisation and sums, for the decoy to repeat."""

import re
from collections.abc import Iterator, Sequence

from scamshield._data import read_toml, split_list
from scamshield.text import normalise
from scamshield.text.normalisation import LETTERS
from scamshield.text.phrases import PhraseMatcher

_DATA = read_toml("scamshield.honeypot.decoy", "mentions.toml")
_PATTERNS = _DATA["patterns"]
BANKS = frozenset(split_list(_DATA["banks"]))
_ORGANISATIONS = (*BANKS, *split_list(_DATA["organisations"]))
_ORGANISATION = PhraseMatcher((name, name) for name in _ORGANISATIONS)
_NOT_NAMES = frozenset(
    normalise(word).folded for word in (*split_list(_DATA["not_names"]), *_ORGANISATIONS)
)
_NAMES = [
    re.compile(
        r"(?<![\w\u0900-\u0963])"
        + re.sub(r"<(title|word|surname)>", lambda part: _PATTERNS[part[1]], pattern)
    )
    for pattern in _PATTERNS["names"]
]
_AMOUNT, _UNIT, _STAFF_ID, _SUM = (
    re.compile(_PATTERNS[name].replace("SCALE", _PATTERNS["scale"]))
    for name in ("amount", "unit", "staff_id", "sum")
)
_SCALE = re.compile(_PATTERNS["scale"])
_WORD = rf"[{LETTERS}]{{2,12}}"
_SPELLED = re.compile(
    rf"(?<![{LETTERS}])(?:(?P<first>{_WORD}) )?(?P<last>{_WORD}) (?={_SCALE.pattern})"
)
_NUMBER_WORDS = read_toml("scamshield.entities", "number_words.toml")
_UNITS, _TENS = (
    {
        normalise(word).folded: int(value) * size
        for value, words in _NUMBER_WORDS[table].items()
        for word in split_list(words)
    }
    for table, size in (("digits", 1), ("tens", 10))
)
_SMALLEST_BARE_AMOUNT = 100


def name_in(text: str) -> str:
    """Return the first name that the writer gives as his own, or nothing."""
    for pattern in _NAMES:
        for match in pattern.finditer(text):
            if match[1].lower() not in _NOT_NAMES:
                return str(match[1]).capitalize()
    return ""


def organisation_in(tokens: Sequence[str]) -> str:
    """Return the first well-known organisation named, or nothing."""
    return next((match.label for match in _ORGANISATION.find(tokens)), "")


def with_figures(prose: str) -> str:
    """Write "forty thousand" as "40 thousand", padded so that every offset stays the same."""

    def figure(match: re.Match[str]) -> str:
        value = _UNITS.get(match["last"]) or _TENS.get(match["last"], 0)
        if not value:
            return match[0]
        if tens := _TENS.get(match["first"]):
            return f"{tens + value} ".rjust(len(match[0]))
        first = f"{match['first']} " if match["first"] else ""
        return first + f"{value} ".rjust(len(match[0]) - len(first))

    return _SPELLED.sub(figure, prose) if _SCALE.search(prose) else prose


def amounts_in(prose: str) -> Iterator[tuple[int, int, bool]]:
    """Yield each possible sum in rupees, where it starts, and whether it is marked as money."""
    for match in _AMOUNT.finditer(prose):
        scale = _DATA["scales"][match["scale"][:2]] if match["scale"] else 1
        rupees = round(float(match["figure"].replace(",", "")) * scale)
        marked = bool(match["before"] or match["after"])
        if not marked and _UNIT.match(prose, match.end()):
            continue
        if rupees >= (1 if marked else _SMALLEST_BARE_AMOUNT):
            yield rupees, match.start(), marked or scale > 1 or "," in match["figure"]


def gives_staff_id(prose: str) -> bool:
    """Whether the text quotes an employee or badge number."""
    return _STAFF_ID.search(prose) is not None


def sum_in(prose: str) -> int | None:
    """Return the answer to a small addition, which is a common test for a bot."""
    match = _SUM.search(prose)
    return int(match[1]) + int(match[2]) if match else None
