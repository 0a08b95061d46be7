"""What the words around a number say that it is."""

from collections.abc import Sequence

from scamshield._data import read_toml, split_list
from scamshield.text import normalise
from scamshield.text.phrases import TOKEN, PhraseMatcher

CUES = read_toml("scamshield.entities", "cues.toml")


def word_set(entries: str) -> frozenset[str]:
    """Parse a list from a data file into normalised entries."""
    return frozenset(split_list(normalise(entries).folded))


WORDS = {name: word_set(entries) for name, entries in CUES["words"].items()}
_LABELS = PhraseMatcher(
    (label, phrase) for label, entries in CUES["labels"].items() for phrase in split_list(entries)
)
_REACH_CHARS = 60
_REACH_TOKENS = 8


def tokens_before(folded: str, start: int) -> list[str]:
    """Return the few words and numbers before a position."""
    tokens = TOKEN.findall(folded, max(0, start - _REACH_CHARS), start)
    # The window may have cut its first word.
    return (tokens[1:] if start > _REACH_CHARS else tokens)[-_REACH_TOKENS:]


def tokens_after(folded: str, end: int) -> list[str]:
    """Return the few words and numbers after a position."""
    return TOKEN.findall(folded, end, end + _REACH_CHARS)[:_REACH_TOKENS]


def labels_among(tokens: Sequence[str]) -> set[str]:
    """Return every label that some of the tokens carry."""
    return {match.label for match in _LABELS.find(tokens)}


def governing_label(before: Sequence[str]) -> str | None:
    """Return the label that leads straight to a number, with only filler words between."""
    label_ends = len(before)
    while label_ends and before[label_ends - 1] in WORDS["fillers"]:
        label_ends -= 1
    matches = [match for match in _LABELS.find(before) if match.after >= label_ends]
    if not matches:
        return None
    # The earliest is the most specific: "order id" is an order, and "paytm account" a phone.
    match = min(matches, key=lambda match: (match.first, -match.after))
    # "To order" is an invitation to call.
    if match.label == "order_number" and list(before[-2:-1]) in (["to"], ["for"]):
        return None
    if match.label == "card" and "aadhaar" in labels_among(before[: match.first][-1:]):
        return "aadhaar"
    return match.label


def trailing_label(after: Sequence[str]) -> str | None:
    """Return the label in "… is my account" or "… par call karo"."""
    label_starts = 0
    while label_starts < len(after) and after[label_starts] in WORDS["trailing_fillers"]:
        label_starts += 1
    for match in _LABELS.find(after[: label_starts + 3]):
        # With nothing between them, a Latin label is as likely to open the next field.
        if match.first == label_starts and (label_starts or not after[0].isascii()):
            return match.label
    return None
