"""Recognise the name on the account that a scammer wants paid."""

import re
from collections.abc import Iterable, Iterator

from scamshield.entities.candidate import Candidate
from scamshield.entities.cues import CUES, tokens_before, word_set
from scamshield.entities.types import EntityKind
from scamshield.text import Normalised
from scamshield.text.normalisation import LETTERS

_LISTS = {name: word_set(entries) for name, entries in CUES["payee"].items()}
_MOST_WORDS = 4


def _any_of(phrases: Iterable[str]) -> str:
    return "|".join(map(re.escape, sorted(phrases, key=lambda phrase: (-len(phrase), phrase))))


_LABEL = re.compile(
    rf"(?<![{LETTERS}])(?:(?P<trailing>{_any_of(_LISTS['trailing_labels'])})"
    rf"|{_any_of(_LISTS['labels'])}|(?P<weak>{_any_of(_LISTS['weak_labels'])}))"
    rf"(?![{LETTERS}])(?P<mark>(?: is| hai| है)? ?[:=-]{{0,2}} ?[\"']?)"
)
_NAME_WORD = re.compile(rf"(?:m/s\.?|(?:mrs?|ms|dr|[a-z])\.|[{LETTERS}]+)(?![{LETTERS}0-9@/])")
_WORDS_AT_END = re.compile(rf"(?<![{LETTERS}0-9@])(?:[{LETTERS}]+ ){{1,3}}$")


def find_payees(message: Normalised, *, has_payment_details: bool) -> Iterator[Candidate]:
    """Yield names that a label marks as the payee's."""
    folded = message.folded
    if not any(hint in folded for hint in _LISTS["hints"]):
        return
    for match in _LABEL.finditer(folded):
        if match["weak"] or match["trailing"]:
            owner = tokens_before(folded, match.start())[-1:]
            if not has_payment_details or not _LISTS["not_payee_owners"].isdisjoint(owner):
                continue
        if match["trailing"]:
            start, end = _name_before(folded, match.start())
        else:
            start, end = _name_after(message, match.end())
        # Without a colon or capitals, what follows "beneficiary" is as likely to be a sentence.
        name = message.text[start:end]
        if match["weak"] and not name.isascii() and not match["mark"].strip():
            continue
        if len(name) > 2 and (has_payment_details or ":" in match["mark"] or name.istitle()):
            value = " ".join(message.written(start, end).split())
            confidence = 0.7 if match["weak"] or match["trailing"] else 0.85
            yield Candidate(EntityKind.PAYEE_NAME, value, start, end, confidence)


def _name_after(message: Normalised, start: int) -> tuple[int, int]:
    end = position = start
    capitalised = message.text[start : start + 1].isupper()
    for _ in range(_MOST_WORDS):
        word = _NAME_WORD.match(message.folded, position)
        if word is None or word[0] in _LISTS["name_stops"]:
            break
        if capitalised and not message.text[position].isupper():
            break
        end = word.end()
        position = end + message.folded.startswith(" ", end)
    return start, end


def _name_before(folded: str, label_start: int) -> tuple[int, int]:
    words = _WORDS_AT_END.search(folded, max(0, label_start - 60), label_start)
    start = label_start
    for word in reversed(words[0].split() if words else []):
        if word in _LISTS["name_stops"]:
            break
        start -= len(word) + 1
    return start, max(start, label_start - 1)
