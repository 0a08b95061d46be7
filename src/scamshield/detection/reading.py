"""Read a message once, into everything that the model and the explanation need."""

from collections.abc import Iterator
from dataclasses import dataclass

from scamshield.detection.domains import link_signals
from scamshield.detection.evidence import Evidence
from scamshield.detection.spelling import respelled
from scamshield.detection.wording import wording_evidence
from scamshield.entities import EntityKind
from scamshield.entities.candidate import Candidate
from scamshield.entities.disguises import undisguise
from scamshield.entities.extraction import blanked, find_candidates
from scamshield.entities.known import PAYMENTS
from scamshield.entities.phones import indian_mobile
from scamshield.text import Normalised, normalise
from scamshield.text.normalisation import WORD

INSTITUTIONS = frozenset(
    f"claims_{who}" for who in ("bank", "wallet", "police", "government", "utility", "telecom")
)
# The model sees that there is a link or a number, never which: values do not carry over.
_PLACEHOLDERS = {
    EntityKind.URL: " _l ",
    EntityKind.UPI_LINK: " _u ",
    EntityKind.UPI_ID: " _u ",
    EntityKind.PHONE_NUMBER: " _p ",
    EntityKind.EMAIL: " _e ",
    EntityKind.BANK_ACCOUNT: " _a ",
    EntityKind.IFSC_CODE: " _i ",
    EntityKind.CRYPTO_WALLET: " _w ",
}
_OWN_LINKS = ("link_official", "link_named")
_GIVEN = {
    EntityKind.UPI_ID: "gives_upi_id",
    EntityKind.BANK_ACCOUNT: "gives_account",
    EntityKind.CRYPTO_WALLET: "gives_wallet",
}


@dataclass(frozen=True, slots=True)
class Reading:
    """A message, its identifiers, its text with placeholders for them, and each signal once."""

    message: Normalised
    candidates: list[Candidate]
    masked: str
    evidence: dict[str, Evidence]


def read(text: str) -> Reading:
    """Normalise a message and find its identifiers and signals."""
    message = undisguise(normalise(text))
    candidates = find_candidates(message)
    prose, altered = respelled(blanked(message.folded, _replaced(candidates)))
    evidence = {"altered_spelling": Evidence("altered_spelling", *altered)} if altered else {}
    for found in wording_evidence(prose):
        evidence.setdefault(found.name, found)
    words = set(WORD.findall(prose)) if candidates else set()
    for candidate in candidates:
        for name in _identifier_signals(candidate, words):
            evidence.setdefault(name, Evidence(name, candidate.start, candidate.end))
    _add_composites(evidence)
    return Reading(message, candidates, _with_placeholders(prose, candidates), evidence)


def _add_composites(evidence: dict[str, Evidence]) -> None:
    mobile = evidence.get("personal_mobile")
    # Real alerts also give a mobile, as the SMS number that blocks a card, but mask the account.
    if mobile and "masked_account" not in evidence and not INSTITUTIONS.isdisjoint(evidence):
        evidence["institution_mobile"] = mobile._replace(name="institution_mobile")
    if "claims_foreign_brand" in evidence and evidence.keys().isdisjoint(_OWN_LINKS):
        links = (found for name, found in evidence.items() if name.startswith("link_"))
        if link := next(links, None):
            evidence["foreign_brand_link"] = link._replace(name="foreign_brand_link")


def _replaced(candidates: list[Candidate]) -> list[Candidate]:
    return [each for each in candidates if each.kind in _PLACEHOLDERS and not each.derived]


def _with_placeholders(prose: str, candidates: list[Candidate]) -> str:
    pieces = []
    done = 0
    for candidate in _replaced(candidates):
        pieces += [prose[done : candidate.start], _PLACEHOLDERS[candidate.kind]]
        done = candidate.end
    return "".join(pieces) + prose[done:]


def _identifier_signals(candidate: Candidate, words: set[str]) -> Iterator[str]:
    kind, value = candidate.kind, candidate.value
    if kind is EntityKind.URL:
        yield from link_signals(value, words)
    elif kind is EntityKind.PHONE_NUMBER and not candidate.derived:
        if not value.startswith("+91"):
            yield "foreign_phone"
        elif indian_mobile(value):
            yield "personal_mobile"
        elif value.startswith(("+9118", "+91160")):
            yield "service_number"
    elif kind is EntityKind.EMAIL:
        if value.partition("@")[2].partition(".")[0] in PAYMENTS["mail_providers"]:
            yield "free_email"
    elif kind in _GIVEN:
        yield _GIVEN[kind]
