"""ScamShield: tell a scam from a genuine message, and read the identifiers in it."""

import os

from scamshield._version import __version__
from scamshield.detection import (
    MAX_TEXT_CHARS,
    THRESHOLD,
    Analysis,
    InvalidTextError,
    ScamType,
    Signal,
    analyze,
)
from scamshield.entities import Entity, EntityKind, extract
from scamshield.text import Language, detect_language

# ONNX Runtime reports its use to its maker unless it is told not to before it loads.
os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")

__all__ = [
    "MAX_TEXT_CHARS",
    "THRESHOLD",
    "Analysis",
    "Entity",
    "EntityKind",
    "InvalidTextError",
    "Language",
    "ScamType",
    "Signal",
    "__version__",
    "analyze",
    "detect_language",
    "extract",
]
