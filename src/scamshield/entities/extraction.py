"""Run the recognisers and settle their overlaps."""

from collections.abc import Iterable
from dataclasses import replace
from statistics import fmean

from scamshield.entities.addresses import find_addresses
from scamshield.entities.candidate import Candidate
from scamshield.entities.disguises import undisguise
from scamshield.entities.ifsc import find_ifsc_codes
from scamshield.entities.links import find_links
from scamshield.entities.numbers import find_numbers, find_private_numbers
from scamshield.entities.payees import find_payees
from scamshield.entities.references import find_references
from scamshield.entities.types import Entity, EntityKind
from scamshield.entities.wallets import find_wallets
from scamshield.text import Normalised, normalise

# Earlier recognisers win an overlap: the digits of a link or a UPI id are no phone or account.
_BY_PRECEDENCE = (find_links, find_addresses, find_wallets, find_ifsc_codes, find_references)
_PAYMENT_KINDS = (EntityKind.UPI_ID, EntityKind.BANK_ACCOUNT, EntityKind.IFSC_CODE)
_KIND_WEIGHTS = {
    EntityKind.UPI_ID: 0.3,
    EntityKind.BANK_ACCOUNT: 0.3,
    EntityKind.IFSC_CODE: 0.2,
    EntityKind.PHONE_NUMBER: 0.1,
    EntityKind.URL: 0.1,
}
_DOUBT_LEFT_BY_REPEAT = 0.8
_DIGITS_LEFT_VISIBLE = 4


def extract(text: str) -> tuple[Entity, ...]:
    """Return each identifier in a message once, in order of appearance."""
    message = undisguise(normalise(text))
    return to_entities(message, find_candidates(message))


def find_candidates(message: Normalised) -> list[Candidate]:
    """Return every mention of an identifier in an undisguised message, in order."""
    found = _find_by_shape(message)
    found += find_numbers(blanked(message.folded, found), has_ifsc=_has_ifsc(found))
    has_payment_details = any(candidate.kind in _PAYMENT_KINDS for candidate in found)
    found += find_payees(message, has_payment_details=has_payment_details)
    return _settle(found, len(message.text))


def to_entities(message: Normalised, candidates: Iterable[Candidate]) -> tuple[Entity, ...]:
    """Merge mentions of one value; a repeat raises its confidence."""
    merged: dict[tuple[EntityKind, str], Entity] = {}
    for kind, value, plain_start, plain_end, confidence, derived in candidates:
        start, end = message.span(plain_start, plain_end)
        entity = Entity(kind, value, message.original[start:end], start, end, confidence, derived)
        if earlier := merged.get((kind, value)):
            doubt = (1 - max(earlier.confidence, confidence)) * _DOUBT_LEFT_BY_REPEAT
            kept = entity if earlier.derived and not derived else earlier
            entity = replace(kept, confidence=min(0.99, round(1 - doubt, 3)))
        merged[kind, value] = entity
    return tuple(sorted(merged.values(), key=lambda entity: entity.start))


def overall_confidence(entities: Iterable[Entity]) -> float:
    """Average the confidence of the five main kinds that were found; 0 if none was."""
    by_kind: dict[EntityKind, list[float]] = {}
    for entity in entities:
        if entity.kind in _KIND_WEIGHTS:
            by_kind.setdefault(entity.kind, []).append(entity.confidence)
    if not by_kind:
        return 0.0
    means = [fmean(confidences) for confidences in by_kind.values()]
    return round(fmean(means, [_KIND_WEIGHTS[kind] for kind in by_kind]), 3)


def mask_sensitive(text: str) -> str:
    """Hide all but the last four digits of Aadhaar and card numbers, keeping every offset."""
    message = undisguise(normalise(text))
    found = _find_by_shape(message)
    chars = list(text)
    for span in find_private_numbers(blanked(message.folded, found), has_ifsc=_has_ifsc(found)):
        places = [index for index in range(*message.span(*span)) if not _separates(text[index])]
        for index in places[:-_DIGITS_LEFT_VISIBLE]:
            chars[index] = "X"
    return "".join(chars)


def _separates(char: str) -> bool:
    return char.isspace() or char in "-.,()"


def _find_by_shape(message: Normalised) -> list[Candidate]:
    proposals = [candidate for find in _BY_PRECEDENCE for candidate in find(message)]
    return _settle(proposals, len(message.text))


def _has_ifsc(found: list[Candidate]) -> bool:
    return any(candidate.kind is EntityKind.IFSC_CODE for candidate in found)


def _settle(by_precedence: list[Candidate], length: int) -> list[Candidate]:
    taken = bytearray(length)
    kept = []
    for candidate in by_precedence:
        if not candidate.derived:
            if taken.find(1, candidate.start, candidate.end) >= 0:
                continue
            taken[candidate.start : candidate.end] = b"\1" * (candidate.end - candidate.start)
        kept.append(candidate)
    return sorted(kept, key=lambda candidate: candidate.start)


def blanked(text: str, found: Iterable[Candidate]) -> str:
    """Return the text with ordered identifiers overwritten in place."""
    pieces = []
    done = 0
    for _, _, start, end, _, derived in found:
        if not derived:
            pieces += [text[done:start], "~" * (end - start)]
            done = end
    return "".join(pieces) + text[done:]
