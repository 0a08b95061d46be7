"""Find runs of digits, however grouped, leaving out dates, amounts and masked numbers."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from scamshield.entities.cues import WORDS, governing_label, tokens_before
from scamshield.entities.phones import indian_mobile
from scamshield.text.normalisation import WORD

FEWEST_DIGITS = 8
MOST_DIGITS = 19
_SEPARATOR = r"(?: ?[-.] ?|\) ?-?| ?\(| {1,2}|[*_])"
_RUN = re.compile(rf"(?:\(?\+ ?\(?|\()?\d+(?:{_SEPARATOR}\d+)*")
_LONG_RUN = re.compile(rf"\d(?:{_SEPARATOR}?\d){{{FEWEST_DIGITS - 1}}}")
_GROUP = re.compile(r"\d+")
_NOT_AN_IDENTIFIER = re.compile(
    r"""(?<!\d)(?:
        (?<!\d[-.])(?:
            (?:[12]?\d?\d\.){3}[12]?\d?\d(?!\.\d)         # an IP address
            | [0-3]?\d([-./])[0-3]?\d\1(?:19|20)?\d\d
            | (?:19|20)\d\d([-./])[01]?\d\2[0-3]?\d
        )(?!\d|[-.]\d{2}(?![\d:]))                         # a date
        | [01]?\d/(?:19|20)\d\d(?!\d)                      # a month
        | [0-2]?\d(?::[0-5]\d){1,2}(?!\d)                  # a time
        | \d{1,3}(?:,\d{2,3}){1,6}(?:\.\d\d?)?(?!\d)       # an amount, by its commas
        | (?<!\d\.)\d{1,12}(?:\.\d\d?(?!\.?\d)|/-|%)       # or by what follows
        | 24[/*]7
    )
    | (?:(?<![a-z])(?:rs|inr|usd|रु)|[₹$£€])[.:]?[ ]?\d+   # or by its currency
    | (?:(?<![a-z])x{2,20}|\*{2,20})[ -]?\d{1,8}(?!\d)     # the tail of a masked number
    | (?<!\d)\d{1,9}(?:xx|\*\*+\d)[x*\d]*                  # or its head
    """,
    re.VERBOSE,
)
_WHOLE_DIGITS = 9
_DIAL_PREFIXES = ("91", "0", "0091")


class DigitRun(NamedTuple):
    """One number: its digits, with any "+", and the sizes of the groups they were written in."""

    digits: str
    groups: tuple[int, ...]
    start: int
    end: int


def digit_runs(folded: str) -> Iterator[DigitRun]:
    """Yield each number that is long enough to be an identifier."""
    if not _LONG_RUN.search(folded):
        return
    cleared = _NOT_AN_IDENTIFIER.sub(lambda match: "~" * len(match[0]), folded)
    for run in _RUN.finditer(cleared):
        if len(run[0]) < FEWEST_DIGITS:
            continue
        groups = list(_GROUP.finditer(cleared, *run.span()))
        unit = WORD.match(cleared, run.end() + cleared.startswith(" ", run.end()))
        if unit and unit[0] in WORDS["units"] and _is_quantity(groups, unit[0]):
            groups.pop()
        plus = "+" if "+" in run[0] else ""
        for part in [groups] if _is_one_account(folded, groups) else _split(groups, bool(plus)):
            leads = part[0] is groups[0]
            digits = plus * leads + _digits(part)
            start = run.start() if leads else part[0].start()
            if cleared[start] == "(" and ")" not in cleared[start : part[-1].end()]:
                start += 1
            if FEWEST_DIGITS <= len(digits) <= MOST_DIGITS:
                sizes = tuple(len(group[0]) for group in part)
                yield DigitRun(digits, sizes, start, part[-1].end())


def _digits(groups: list[re.Match[str]]) -> str:
    return "".join(group[0] for group in groups)


def _is_one_account(folded: str, groups: list[re.Match[str]]) -> bool:
    """An account written in fives is not a mobile with some digits left over."""
    return (
        len(groups) > 2
        and len(groups[0][0]) == 5
        and len(_digits(groups)) < MOST_DIGITS
        and ". " not in folded[groups[0].end() : groups[-1].start()]
        and governing_label(tokens_before(folded, groups[0].start())) == "account"
    )


def _is_quantity(groups: list[re.Match[str]], unit: str) -> bool:
    """Tell "43210 24 hours" and "100000000 rupees" from a phone that "Rs 500" follows."""
    if len(groups) > 1 and indian_mobile(_digits(groups)):
        return False
    return len(groups[-1][0]) <= 3 or unit not in ("rs", "inr", "रु")


def _split(groups: list[re.Match[str]], has_plus: bool) -> Iterator[list[re.Match[str]]]:
    """Cut a run where one number ends and the next begins."""
    part: list[re.Match[str]] = []
    for group in groups:
        gap = group.string[part[-1].end() : group.start()] if part else ""
        if gap == ". " and not _is_spread_out(part):
            yield from _split_phones(part)
            part = []
        if len(group[0]) < _WHOLE_DIGITS:
            part.append(group)
            continue
        is_prefix = 0 < len(part) <= 2 and (
            _digits(part) in _DIAL_PREFIXES or (has_plus and part[0] is groups[0])
        )
        if is_prefix and len(_digits(part)) <= 4:
            yield [*part, group]
        else:
            yield from _split_phones(part)
            yield [group]
        part = []
    yield from _split_phones(part)


def _is_spread_out(part: list[re.Match[str]]) -> bool:
    return len(part[-1][0]) == 1


def _split_phones(groups: list[re.Match[str]]) -> Iterator[list[re.Match[str]]]:
    """Separate mobiles that are written five and five from the numbers beside them."""
    rest: list[re.Match[str]] = []
    index = 0
    while index < len(groups):
        pair = groups[index : index + 2]
        is_mobile = [len(group[0]) for group in pair] == [5, 5] and indian_mobile(_digits(pair))
        if is_mobile and (len(rest) != 1 or len(rest[0][0]) != 5):
            prefix = [rest.pop()] if rest and rest[-1][0] in _DIAL_PREFIXES else []
            if rest:
                yield rest
            yield prefix + pair
            rest = []
            index += 2
        else:
            rest.append(groups[index])
            index += 1
    if rest:
        yield rest
