"""Recognise the case, policy and order numbers that a scammer quotes to sound official."""

import re
from collections.abc import Iterator

from scamshield.entities.candidate import Candidate
from scamshield.entities.cues import CUES, word_set
from scamshield.entities.phones import indian_mobile
from scamshield.entities.types import EntityKind
from scamshield.text import Normalised
from scamshield.text.normalisation import LETTERS

_KINDS = {
    word: kind
    for kind in (EntityKind.CASE_ID, EntityKind.POLICY_NUMBER, EntityKind.ORDER_NUMBER)
    for word in word_set(CUES["labels"][kind.value])
}
_REFERENCE = re.compile(
    rf"(?P<label>{'|'.join(sorted(_KINDS))})(?![{LETTERS}])"
    r"(?:[ .:#(-]{0,4}(?:no|number|num|id|ref|reference|is|hai"
    r"|sankhya|नंबर|नं|संख्या|आईडी)(?![a-z])){0,3}"
    r"[ .:#(-]{1,4}(?P<value>[a-z0-9]{1,24}(?:[-/][a-z0-9]{1,24}){0,6})(?![a-z0-9@]|[.,]\d)"
)
_NOT_A_REFERENCE = re.compile(
    r"(?:rs|inr)\d+|\d{1,2}[-/](?:\d{1,2}|[a-z]{3})[-/]\d{2,4}|20\d\d(?:-\d\d)?|\d{1,3}[a-z]+"
)


def find_references(message: Normalised) -> Iterator[Candidate]:
    """Yield each reference that follows its label."""
    folded = message.folded
    for match in _REFERENCE.finditer(folded):
        value = match["value"]
        if match.start() and folded[match.start() - 1].isalpha():
            continue
        if len(value) < 4 or sum(map(str.isdigit, value)) < 3 or _NOT_A_REFERENCE.fullmatch(value):
            continue
        # "To order 9000012345" and "for any complaint: 9000012345" give a phone.
        if indian_mobile(value) and not folded[match.end("label") : match.start("value")].strip(
            " :-"
        ):
            continue
        yield Candidate(_KINDS[match["label"]], value.upper(), *match.span("value"), 0.9)
