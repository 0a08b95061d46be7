"""Hide codes and card, account and Aadhaar numbers in a transcript, written or spoken.

Speech is cut into chunks in the middle of a number and a recogniser drops digits, so no length or
checksum can be relied on. Every long number is hidden unless it is plainly a quantity.
"""

import re
from collections.abc import Iterator

from scamshield._data import read_toml, split_list
from scamshield.calls.risk.policy import PACKAGE
from scamshield.text import normalise
from scamshield.text.phonetic import phonetic_key
from scamshield.text.phrases import TOKEN, PhraseMatcher

_RULES = read_toml(PACKAGE, "masking.toml")
_SHARED = read_toml("scamshield.entities", "number_words.toml")
_MASK = re.compile(r"(?<![A-Za-z])X+(?![A-Za-z])")
_ENDS_MASKED = re.compile(r"(?<![A-Za-z])X+\W{0,4}$")
_GAP = re.compile(r"[\s,.\-/…،।]{0,4}")
_CLOCK = re.compile(r"\d{1,2}:\d\d(?!\d)")
_CONTEXT_WORDS = 30
_ALWAYS_HIDDEN_DIGITS = 3
# No amount that is spoken of on a call has as many digits as an account number.
_LONGEST_QUANTITY_DIGITS = 8

Run = list[re.Match[str]]


def _words(entries: str) -> frozenset[str]:
    return frozenset(normalise(word).folded for word in split_list(entries))


_MULTIPLIERS = _words(_RULES["multipliers"])
_BEFORE_THE_PRONOUN = _words(_RULES["before_the_pronoun"])
_DIGITS_IN = {
    word: len(value)
    for table in (_SHARED["digits"], _SHARED["tens"], _SHARED["repeats"], _RULES["digits"])
    for value, entries in table.items()
    for word in _words(entries)
} | dict.fromkeys(_words(_RULES["sound_alikes"]) | _MULTIPLIERS, 1)
# A recogniser may write a digit's name in any script.
_DIGIT_SOUNDS = frozenset(
    key for word in _DIGITS_IN if not word.isascii() and len(key := phonetic_key(word)) >= 3
)
_TENS = _words(",".join(_SHARED["tens"].values()))
_AMBIGUOUS = _words(_RULES["ambiguous"]) | _words(_RULES["sound_alikes"])
_CURRENCIES, _UNITS = _words(_RULES["currencies"]), _words(_RULES["units"])
_PRIVATE = PhraseMatcher(("private", phrase) for phrase in split_list(_RULES["private"]))


def mask_transcript(text: str, before: str = "") -> str:
    """Write X for each digit of a private number. `before` is the masked speech leading up."""
    heard = normalise(text)
    tokens = list(TOKEN.finditer(heard.folded))
    earlier = TOKEN.findall(normalise(before).folded)[-_CONTEXT_WORDS:]
    words = [token[0] for token in tokens]
    named = [match.after - len(earlier) for match in _PRIVATE.find(earlier + words)]
    pieces: list[str] = []
    done = 0
    for first, after in _runs(tokens, heard.folded):
        run = tokens[first:after]
        continues = first == 0 and _ENDS_MASKED.search(before) is not None
        expected = any(0 <= first - at <= _CONTEXT_WORDS for at in named)
        is_round = run[-1][0] in _MULTIPLIERS and len(run) <= 4 and not (expected or continues)
        if is_round or _is_quantity(tokens, first, after, heard.folded):
            continue
        if _is_private(run, continues, expected, is_last=after == len(tokens)):
            for token in run:
                start, end = heard.span(*token.span())
                pieces += [text[done:start], "X" * _digit_count(token[0])]
                done = end
    return "".join(pieces) + text[done:]


def with_zeros(masked: str) -> str:
    """Turn masks back into digits: the message model reads only a number's length."""
    return _MASK.sub(lambda mask: "0" * len(mask[0]), masked)


def _digit_count(word: str) -> int:
    if word.isdigit():
        return len(word)
    return _DIGITS_IN.get(word) or int(not word.isascii() and phonetic_key(word) in _DIGIT_SOUNDS)


def _is_ambiguous(word: str) -> bool:
    return word in _AMBIGUOUS or not (word.isdigit() or word in _DIGITS_IN)


def _runs(tokens: Run, folded: str) -> Iterator[tuple[int, int]]:
    first = None
    for at, token in enumerate(tokens):
        is_number = _digit_count(token[0]) > 0
        joined = at and _GAP.fullmatch(folded, tokens[at - 1].end(), token.start())
        if first is not None and not (is_number and joined):
            yield from _trimmed(tokens, first, at)
            first = None
        if is_number and first is None:
            first = at
    if first is not None:
        yield from _trimmed(tokens, first, len(tokens))


def _trimmed(tokens: Run, first: int, after: int) -> Iterator[tuple[int, int]]:
    """Leave out an everyday word at the edge of a number: "send 4821 to", "4821 do not"."""

    def is_prose(edge: int, inner: int) -> bool:
        written_whole = tokens[inner][0].isdigit() and len(tokens[inner][0]) > 1
        return _is_ambiguous(tokens[edge][0]) and (written_whole or after - first <= 2)

    while after - first > 1 and is_prose(first, first + 1):
        first += 1
    while after - first > 1 and is_prose(after - 1, after - 2):
        after -= 1
    word = tokens[first][0]
    is_pronoun = word == "one" and first > 0 and tokens[first - 1][0] in _BEFORE_THE_PRONOUN
    if after - first > 1 or not (is_pronoun or _is_ambiguous(word)):
        yield first, after


def _is_quantity(tokens: Run, first: int, after: int, folded: str) -> bool:
    run = tokens[first:after]
    start, end = run[0].start(), run[-1].end()
    digits = sum(_digit_count(token[0]) for token in run)
    one_number = " " not in folded[start:end] or (len(run) == 2 and run[0][0] in _TENS)
    one_number |= any(token[0] in _MULTIPLIERS for token in run)
    if digits > _LONGEST_QUANTITY_DIGITS or not one_number:
        return False
    if folded[:start].rstrip().endswith(tuple("₹$£€")) or folded[end : end + 1] == "%":
        return True
    if _CLOCK.match(folded, start) or _CLOCK.search(folded, max(0, start - 3), end):
        return digits <= 2
    if first and tokens[first - 1][0] in _CURRENCIES:
        return True
    if after == len(tokens) or folded[end : tokens[after].start()].strip(" -"):
        return False
    # A code may be followed by a word that looks like a unit: "4821 am I right".
    is_short = digits < _ALWAYS_HIDDEN_DIGITS
    return tokens[after][0] in _CURRENCIES or (is_short and tokens[after][0] in _UNITS)


def _is_private(run: Run, continues: bool, expected: bool, *, is_last: bool) -> bool:
    digits = sum(_digit_count(token[0]) for token in run)
    if continues or digits >= _ALWAYS_HIDDEN_DIGITS:
        return True
    # A short number at the end of a chunk may be the start of a long one.
    if is_last:
        return expected or digits > 1
    return expected and (digits > 1 or run[0][0] in _TENS)
