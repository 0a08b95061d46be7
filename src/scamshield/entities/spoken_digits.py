"""Turn numbers that are spelled out ("nine eight double five") into digits."""

from collections.abc import Iterator
from re import Match

from scamshield._data import read_toml
from scamshield.entities.cues import word_set
from scamshield.text.phrases import TOKEN

_TABLES = read_toml("scamshield.entities", "number_words.toml")
_DIGITS, _TENS, _REPEATS, _OTHER = (
    {word: meaning for meaning, entries in _TABLES[table].items() for word in word_set(entries)}
    for table in ("digits", "tens", "repeats", "other")
)
_PLUS = {word for word, meaning in _OTHER.items() if meaning == "plus"}
_NUMBER_WORDS = frozenset({*_DIGITS, *_TENS, *_REPEATS, *_PLUS})
# Fewer digits than this are prose ("one or two days"), and no identifier is so short.
_FEWEST_DIGITS = 6
_WHOLE_NUMBER_DIGITS = 9
_SEPARATORS = " ,-.\t"


def spoken_digit_edits(folded: str) -> Iterator[tuple[int, int, str]]:
    """Yield a replacement for each long run of number words."""
    if _NUMBER_WORDS.isdisjoint(TOKEN.findall(folded)):
        return
    for run in _runs(folded):
        words = [token[0] for token in run]
        if all(word.isdigit() for word in words):
            continue
        digits = _read(words)
        if len(digits) >= _FEWEST_DIGITS:
            yield run[0].start(), run[-1].end(), digits


def _runs(folded: str) -> Iterator[list[Match[str]]]:
    run: list[Match[str]] = []
    previous = ""
    for token in TOKEN.finditer(folded):
        word = token[0]
        # A number that is whole already takes no digit from a word beside it.
        belongs = len(word) < _WHOLE_NUMBER_DIGITS if word.isdigit() else word in _NUMBER_WORDS
        if _OTHER.get(word) == "two_or_command" and _OTHER.get(previous) == "command_stems":
            belongs = False
        if word in ("o", "oh") and not run:
            belongs = False
        if run and not (belongs and _joined(folded[run[-1].end() : token.start()], word)):
            yield from _if_spoken(run)
            run = []
        if belongs:
            run.append(token)
        previous = word
    yield from _if_spoken(run)


def _joined(gap: str, word: str) -> bool:
    return len(gap) <= 3 and not gap.strip(_SEPARATORS) and gap != ". " and word not in _PLUS


def _if_spoken(run: list[Match[str]]) -> Iterator[list[Match[str]]]:
    """Drop a lone word at the edge of written digits: "98765 43210 one more thing"."""
    spoken = [index for index, token in enumerate(run) if not token[0].isdigit()]
    written_digits = sum(len(token[0]) for token in run if token[0].isdigit())
    at_edge = len(spoken) == 1 and spoken[0] in (0, len(run) - 1)
    if spoken and not (at_edge and written_digits != _WHOLE_NUMBER_DIGITS):
        yield run


def _read(words: list[str]) -> str:
    pieces: list[str] = []
    repeat = 1
    open_tens = False
    for word in words:
        if word in _PLUS:
            pieces.append("+")
        elif word in _REPEATS:
            repeat = int(_REPEATS[word])
        elif word in _TENS:
            pieces.append(_TENS[word] + "0")
        else:
            digits = _DIGITS.get(word, word)
            if open_tens and len(digits) == 1 and digits != "0":
                pieces[-1] = pieces[-1][0] + digits
            else:
                pieces.append(digits[0] * repeat + digits[1:])
            repeat = 1
        open_tens = word in _TENS
    return "".join(pieces)
