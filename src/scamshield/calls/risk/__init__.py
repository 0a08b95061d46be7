"""The fraud risk of a call so far: a pure function of its state and what was just heard."""

from scamshield.calls.risk.assessment import assess
from scamshield.calls.risk.masking import mask_transcript
from scamshield.calls.risk.state import RiskState
from scamshield.calls.risk.types import (
    Alert,
    AlertType,
    Assessment,
    CallLabel,
    Contribution,
    Observation,
    RiskLevel,
)

__all__ = [
    "Alert",
    "AlertType",
    "Assessment",
    "CallLabel",
    "Contribution",
    "Observation",
    "RiskLevel",
    "RiskState",
    "assess",
    "mask_transcript",
]
