"""All that is kept of a call between chunks. It is plain JSON, of bounded size, with no audio."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

from pydantic import TypeAdapter

from scamshield.calls.risk import Alert, CallLabel, RiskLevel, RiskState
from scamshield.calls.voice import VoiceState

CallLanguage = Literal["Tamil", "English", "Hindi", "Malayalam", "Telugu"]

MAX_ALERTS = 100


@dataclass(frozen=True, slots=True)
class RaisedAlert:
    """An alert, and where the call stood when it was raised."""

    timestamp: datetime
    elapsed_seconds: float
    risk_score: int
    risk_level: RiskLevel
    call_label: CallLabel
    alert: Alert


@dataclass(frozen=True, slots=True, kw_only=True)
class Call:
    """One call. `owner` stands for the key that started it, and `alerts` are the latest."""

    session_id: str
    owner: str
    language: CallLanguage
    started_at: datetime
    last_update: datetime | None = None
    has_ended: bool = False
    elapsed_seconds: float = 0.0
    chunks_processed: int = 0
    alerts_triggered: int = 0
    first_alert_seconds: float | None = None
    alerts: tuple[RaisedAlert, ...] = ()
    max_risk_score: int = 0
    max_cpi: float = 0.0
    # A call of which nothing was heard is not known to be safe.
    final_call_label: CallLabel = CallLabel.UNCERTAIN
    max_voice_ai_confidence: float = 0.0
    voice_ai_chunks: int = 0
    voice_human_chunks: int = 0
    voice: VoiceState = field(default_factory=VoiceState)
    risk: RiskState = field(default_factory=RiskState)

    def to_json(self) -> bytes:
        """Return the call as a store keeps it."""
        return _JSON.dump_json(self)

    @staticmethod
    def from_json(content: bytes) -> "Call":
        """Rebuild what `to_json` returned."""
        return _JSON.validate_json(content)


_JSON = TypeAdapter(Call)
