"""What goes into an assessment and what comes out."""

from dataclasses import dataclass
from enum import StrEnum

LANGUAGE_CODES = {
    "english": "en",
    "hindi": "hi",
    "hinglish": "hi",
    "tamil": "ta",
    "telugu": "te",
    "malayalam": "ml",
}


class RiskLevel(StrEnum):
    """The band of a score."""

    LOW = "LOW"
    MEDIUM = "MEDIUM"
    HIGH = "HIGH"
    CRITICAL = "CRITICAL"


class CallLabel(StrEnum):
    """What the call is taken for."""

    SAFE = "SAFE"
    SPAM = "SPAM"
    FRAUD = "FRAUD"
    UNCERTAIN = "UNCERTAIN"


class AlertType(StrEnum):
    """Why the listener is warned."""

    FRAUD_RISK_CRITICAL = "FRAUD_RISK_CRITICAL"
    EARLY_PRESSURE_WARNING = "EARLY_PRESSURE_WARNING"
    RISK_ESCALATION = "RISK_ESCALATION"
    FRAUD_RISK_HIGH = "FRAUD_RISK_HIGH"


@dataclass(frozen=True, slots=True, kw_only=True)
class Observation:
    """One chunk of a call. Silence is no words with `readable` left true.

    `language` is a name ("Hindi") or a code ("hi"). `text` is newly settled, and is never given
    again. `tentative` follows it and may be heard again, so it counts for this chunk only.
    `english` translates `text`. `p_synthetic` is the verdict on the voice so far.
    """

    language: str = "English"
    text: str = ""
    tentative: str = ""
    english: str = ""
    readable: bool = True
    model_failed: bool = False
    p_synthetic: float | None = None
    elapsed_seconds: float = 0.0

    @property
    def language_code(self) -> str:
        """The language's two-letter code. Raises `ValueError` for one that is not supported."""
        name = self.language.lower()
        code = LANGUAGE_CODES.get(name, name)
        if code not in LANGUAGE_CODES.values():
            raise ValueError(f"Unsupported call language: {self.language!r}.")
        return code


@dataclass(frozen=True, slots=True)
class Contribution:
    """One signal's part of the score."""

    signal: str
    raw_score: int
    weight: float
    weighted_score: float


@dataclass(frozen=True, slots=True)
class Alert:
    """A warning. `recommended_action` is in English, and `…_local` in the call's language."""

    alert_type: AlertType
    severity: str
    reason_summary: str
    recommended_action: str
    recommended_action_local: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Assessment:
    """The call after one chunk, under the names that the API uses.

    `transcript` is this chunk's settled and tentative words, masked; `settled` is the first part
    alone. Keywords, flags and behaviour cover the call so far. `words_score` is what the same
    words would score from a human. `alert` is None unless this chunk raises one.
    """

    risk_score: int
    risk_level: RiskLevel
    call_label: CallLabel
    model_uncertain: bool
    cpi: float
    words_score: int
    transcript: str
    settled: str
    keyword_hits: tuple[str, ...]
    keyword_categories: tuple[str, ...]
    semantic_flags: tuple[str, ...]
    behaviour_signals: tuple[str, ...]
    audio_patterns: tuple[str, ...]
    keyword_score: int
    semantic_score: int
    behaviour_score: int
    signal_contributions: tuple[Contribution, ...]
    summary: str
    top_indicators: tuple[str, ...]
    uncertainty_note: str | None
    alert: Alert | None
