"""ScamShield: tell a scam from a genuine message, and read the identifiers in it."""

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
