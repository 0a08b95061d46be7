"""Recognise IFSC codes, which name a bank branch."""

import re
from collections.abc import Iterator

from scamshield.entities.candidate import Candidate
from scamshield.entities.cues import governing_label, tokens_before
from scamshield.entities.known import PAYMENTS
from scamshield.entities.types import EntityKind
from scamshield.text import Normalised

# The fifth character is a zero, which people often type as the letter.
_IFSC = re.compile(
    r"(?:(?<![a-z0-9])|(?<=ifsc))(?P<bank>[a-z]{4}|(?:[a-z][ -]){3}[a-z])(?P<gap>[ -]?)"
    r"(?P<zero>[0o])(?P<branch>[a-z0-9]{6}|(?:[ -]?\d){6})(?![a-z0-9])"
)
_ZERO_AFTER_LETTER = re.compile(r"[a-z][ -]?0|o\d")


def find_ifsc_codes(message: Normalised) -> Iterator[Candidate]:
    """Yield IFSC codes; one of an unknown bank needs its label or a plain spelling."""
    if not _ZERO_AFTER_LETTER.search(message.folded):
        return
    for match in _IFSC.finditer(message.folded):
        bank, branch = (re.sub("[ -]", "", match[part]) for part in ("bank", "branch"))
        before = tokens_before(message.folded, match.start())
        labelled = not {"ifsc", "ifs", "आईएफएससी"}.isdisjoint(before[-3:])
        known = bank in PAYMENTS["bank_codes"]
        digits = sum(map(str.isdigit, branch))
        if match["zero"] == "o" and digits < 4:
            continue
        plain = len(match[0]) == 11 and match["zero"] == "0" and digits >= 4
        if known or (labelled and bank not in ("code", "ifsc")):
            confidence = 0.98 if known and labelled else 0.92
        elif plain and governing_label(before) in (None, "account", "payment"):
            confidence = 0.7
        else:
            continue
        yield Candidate(EntityKind.IFSC_CODE, f"{bank}0{branch}".upper(), *match.span(), confidence)
