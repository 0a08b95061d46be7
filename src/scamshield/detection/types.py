"""What an analysis returns."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from scamshield.entities import Entity
from scamshield.text import Language


class ScamType(StrEnum):
    """The story that a scam tells."""

    BANK_FRAUD = "bank_fraud"
    KYC = "kyc"
    UPI_FRAUD = "upi_fraud"
    PHISHING = "phishing"
    LOTTERY = "lottery"
    JOB = "job"
    INVESTMENT = "investment"
    LOAN = "loan"
    INSURANCE = "insurance"
    REFUND = "refund"
    TAX = "tax"
    GOVT_SCHEME = "govt_scheme"
    UTILITY = "utility"
    PARCEL = "parcel"
    TRAFFIC_FINE = "traffic_fine"
    POLICE_THREAT = "police_threat"
    TECH_SUPPORT = "tech_support"
    IMPERSONATION = "impersonation"
    ADVANCE_FEE = "advance_fee"
    ROMANCE = "romance"
    SEXTORTION = "sextortion"
    MARKETPLACE = "marketplace"
    BUSINESS_OFFER = "business_offer"


@dataclass(frozen=True, slots=True)
class Signal:
    """One piece of evidence, seen as `text` at `start:end`.

    `weight` is what it added to the log-odds of a scam; a negative one speaks for the sender.
    Evidence from outside the text, such as the sender id, has an empty span.
    """

    name: str
    group: str
    description: str
    text: str
    start: int
    end: int
    weight: float


@dataclass(frozen=True, slots=True)
class Analysis:
    """The verdict on a message. `confidence` is the probability that it is a scam."""

    scam_detected: bool
    confidence: float
    language: Language
    language_confidence: float
    scam_type: ScamType | None
    signals: tuple[Signal, ...]
    entities: tuple[Entity, ...]

    def to_dict(self) -> dict[str, Any]:
        """Return the analysis as plain values, ready for JSON."""
        return {
            "scam_detected": self.scam_detected,
            "confidence": self.confidence,
            "language": self.language.value,
            "language_confidence": self.language_confidence,
            "scam_type": self.scam_type.value if self.scam_type else None,
            "signals": [_fields(signal) for signal in self.signals],
            "entities": [
                _fields(entity) | {"kind": entity.kind.value, "needs_review": entity.needs_review}
                for entity in self.entities
            ],
        }


def _fields(item: Signal | Entity) -> dict[str, Any]:
    # `dataclasses.asdict` deep-copies, which would cost as much as the analysis.
    return {name: getattr(item, name) for name in item.__slots__}
