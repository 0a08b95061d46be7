"""Decide what each long number is: a phone, an account, someone's private number, or nothing."""

import re
from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from scamshield.entities.candidate import Candidate
from scamshield.entities.checksums import passes_luhn, passes_verhoeff
from scamshield.entities.cues import (
    WORDS,
    governing_label,
    labels_among,
    tokens_after,
    tokens_before,
    trailing_label,
)
from scamshield.entities.digit_runs import DigitRun, digit_runs
from scamshield.entities.phones import indian_mobile, is_indian_service_number, read_phone
from scamshield.entities.types import EntityKind
from scamshield.text.phrases import TOKEN

_LETTERS_AFTER = re.compile(r"[a-z]{1,20}\d|[a-z]{1,2}(?![a-z])|[*_@]\w")
# A short word before a full stop is an abbreviation: "A/c no. 123".
_SENTENCE_END = re.compile(r"[a-z]{5}(?<!number)(?<!account)[.!?] $")
_AMERICAN_TOLL_FREE = re.compile(r"8([03-8])\1")
_NORTH_AMERICAN_GROUPS = ((3, 3, 4), (1, 3, 3, 4))
_PRIVATE_GROUPS = ((4, 4, 4), (4, 4, 4, 4), (4, 6, 5))
_PAYEE_LABELS = (None, "account", "phone", "payment")
_BARE_REPLY_CHARS = 25
_LIST_GAP_CHARS = 16


class _Unreported(Enum):
    PRIVATE = auto()
    NOTHING = auto()


class _Context(NamedTuple):
    label: str | None
    nearby: set[str]
    region: str
    beside_ifsc: bool
    is_whole_message: bool


_Reading = tuple[EntityKind, str, float] | _Unreported


def find_numbers(folded: str, *, has_ifsc: bool) -> Iterator[Candidate]:
    """Yield phones and accounts from text in which other identifiers are blanked out."""
    for run, reading in _readings(folded, has_ifsc):
        if not isinstance(reading, _Unreported):
            kind, value, confidence = reading
            yield Candidate(kind, value, run.start, run.end, confidence)


def find_private_numbers(folded: str, *, has_ifsc: bool) -> Iterator[tuple[int, int]]:
    """Yield the spans of Aadhaar and card numbers."""
    for run, reading in _readings(folded, has_ifsc):
        if reading is _Unreported.PRIVATE:
            yield run.start, run.end


def _readings(folded: str, has_ifsc: bool) -> Iterator[tuple[DigitRun, _Reading]]:
    region = ""
    label: str | None = None
    last_end = 0
    for run in digit_runs(folded):
        region = region or _dialling_region(folded)
        before, after = tokens_before(folded, run.start), tokens_after(folded, run.end)
        if not _continues_list(folded, last_end, run.start):
            new_sentence = _SENTENCE_END.search(folded, max(0, run.start - 10), run.start)
            label = None if new_sentence else governing_label(before)
            if label in (None, "payment"):
                label = trailing_label(after) or label
        last_end = run.end
        if _is_part_of_code(folded, run, before, label):
            continue
        alone = len(folded) - (run.end - run.start) <= _BARE_REPLY_CHARS
        nearby = labels_among([*before, "0", *after[:4]])
        yield run, _read(run, _Context(label, nearby, region, has_ifsc, alone))


def _dialling_region(folded: str) -> str:
    """A number with no country code is Indian, unless the money in the message is not."""
    if "£" in folded or "$" in folded:
        rupees = "₹" in folded or re.search(r"\b(?:rs|inr|rupees|lakhs?|upi|india)\b", folded)
        if not rupees:
            return "GB" if "£" in folded else "US"
    return "IN"


def _continues_list(folded: str, last_end: int, start: int) -> bool:
    if not last_end or start - last_end > _LIST_GAP_CHARS:
        return False
    gap = folded[last_end:start]
    joined = any(mark in gap for mark in ",/&") or bool(TOKEN.search(gap))
    return joined and "~" not in gap and WORDS["list_joiners"].issuperset(TOKEN.findall(gap))


def _is_part_of_code(folded: str, run: DigitRun, before: list[str], label: str | None) -> bool:
    """Digits joined to letters are a code ("OD4071…"), unless the letters are their label."""
    previous = folded[run.start - 1] if run.start else " "
    if previous.isascii() and previous.isalpha() and not run.digits.startswith("+"):
        # Letters that fill the whole window leave no word in it.
        is_word = before and len(before[-1]) > 4 and indian_mobile(run.digits)
        if label is None and not is_word:
            return True
    if previous == "#" and label is None:
        return True
    return _LETTERS_AFTER.match(folded, run.end) is not None and label != "phone"


def _read(run: DigitRun, context: _Context) -> _Reading:
    digits, label = run.digits, context.label
    if digits.startswith("+"):
        return _phone(read_phone(digits), 0.97)
    if label == "account" and 9 <= len(digits) <= 18:
        doubt = 0.15 if len(digits) == 10 and indian_mobile(digits) else 0.0
        return EntityKind.BANK_ACCOUNT, digits, (0.97 if context.beside_ifsc else 0.9) - doubt
    if _is_private(run, context):
        return _Unreported.PRIVATE
    too_short_for_label = label in ("code", "card", "aadhaar") and indian_mobile(digits)
    if label not in _PAYEE_LABELS and not (too_short_for_label and len(digits) == 10):
        return _Unreported.NOTHING
    called = label == "phone" or "phone" in context.nearby
    if phone := _as_phone(run, context, called):
        return _phone(phone, 0.92 if called else 0.7 if len(digits) > 10 else 0.58)
    if label == "phone" or not 9 <= len(digits) <= 18:
        return _Unreported.NOTHING
    return _unlabelled_account(run, context)


def _phone(value: str | None, confidence: float) -> _Reading:
    return (EntityKind.PHONE_NUMBER, value, confidence) if value else _Unreported.NOTHING


def _is_private(run: DigitRun, context: _Context) -> bool:
    digits = run.digits
    if context.label in ("aadhaar", "card"):
        return len(digits) >= 12
    if context.label not in (None, "payment") or context.beside_ifsc:
        return False
    if len(digits) == 12 and indian_mobile(digits) and run.groups != (4, 4, 4):
        return False
    if "account" in context.nearby and context.nearby.isdisjoint(("aadhaar", "card")):
        return False
    if len(digits) == 12:
        is_aadhaar = run.groups == (4, 4, 4) or "aadhaar" in context.nearby
        return digits[0] >= "2" and (is_aadhaar or (not context.label and passes_verhoeff(digits)))
    is_card = len(digits) in (15, 16) and digits[0] in "34568" and passes_luhn(digits)
    return is_card or (run.groups in _PRIVATE_GROUPS and "card" in context.nearby)


def _as_phone(run: DigitRun, context: _Context, called: bool) -> str | None:
    digits = run.digits
    # Beside an IFSC, twelve digits that start with 91 are an account, and so may ten be.
    if context.beside_ifsc and len(run.groups) == 1 and context.label != "phone":
        given_as_account = "account" in context.nearby and not called
        if len(digits) > 10 or given_as_account:
            return None
    american = run.groups in _NORTH_AMERICAN_GROUPS
    if context.region != "IN" and (abroad := read_phone(digits, context.region)):
        return abroad if called or american or digits[0] == "0" else None
    if american and (_AMERICAN_TOLL_FREE.match(digits) or not indian_mobile(digits)):
        return read_phone(digits, "US")
    if indian_mobile(digits) or is_indian_service_number(digits):
        return read_phone(digits)
    # A landline or foreign number looks like any other run of digits, so it needs a reason.
    if context.label == "phone" or (digits[0] == "0" and (called or len(run.groups) > 1)):
        return read_phone(digits) or (read_phone("+" + digits) if len(digits) > 10 else None)
    return None


def _unlabelled_account(run: DigitRun, context: _Context) -> _Reading:
    if context.beside_ifsc:
        confidence = 0.85
    elif not context.nearby.isdisjoint(("other", "order_number", "policy_number", "case_id")):
        return _Unreported.NOTHING
    elif run.digits[0] == "0" and len(run.digits) <= 11:
        # More often a phone number of another country.
        return _Unreported.NOTHING
    elif "payment" in context.nearby:
        confidence = 0.7 if "account" in context.nearby else 0.58
    elif "account" in context.nearby:
        confidence = 0.55
    elif context.is_whole_message:
        confidence = 0.45
    else:
        return _Unreported.NOTHING
    return EntityKind.BANK_ACCOUNT, run.digits, confidence
