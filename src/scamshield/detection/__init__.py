"""Signals, the trained model, and the verdict with its scam type."""

from scamshield.detection.model import ModelError, model_name
from scamshield.detection.types import Analysis, ScamType, Signal
from scamshield.detection.verdict import MAX_TEXT_CHARS, THRESHOLD, InvalidTextError, analyze

__all__ = [
    "MAX_TEXT_CHARS",
    "THRESHOLD",
    "Analysis",
    "InvalidTextError",
    "ModelError",
    "ScamType",
    "Signal",
    "analyze",
    "model_name",
]
