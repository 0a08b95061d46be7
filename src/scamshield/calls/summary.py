"""A call summed up, the same for the API, the webhook and the command."""

from datetime import datetime
from typing import Annotated, Literal, Self

from pydantic import BaseModel, Field, PlainSerializer, WithJsonSchema

from scamshield.calls.risk import CallLabel
from scamshield.calls.state import Call, CallLanguage
from scamshield.voice import Classification

WholeSecond = Annotated[
    datetime,
    PlainSerializer(lambda time: time.strftime("%Y-%m-%dT%H:%M:%SZ")),
    WithJsonSchema({"type": "string", "format": "date-time"}),
]


class CallSummary(BaseModel):
    """Where a call stands, and the worst that it has reached."""

    status: Literal["success"] = "success"
    session_id: str
    language: CallLanguage
    session_status: Literal["active", "ended"]
    started_at: WholeSecond
    last_update: WholeSecond | None
    chunks_processed: int
    alerts_triggered: int
    max_risk_score: int
    max_cpi: float
    final_call_label: CallLabel
    final_voice_classification: Classification
    final_voice_confidence: float
    max_voice_ai_confidence: float
    voice_ai_chunks: int = Field(description="Chunks with speech while the verdict was synthetic.")
    voice_human_chunks: int
    elapsed_seconds: float
    first_alert_seconds: float | None

    @classmethod
    def of(cls, call: Call) -> Self:
        """Sum up a call."""
        return cls(
            session_status="ended" if call.has_ended else "active",
            final_voice_classification=call.voice.classification,
            final_voice_confidence=call.voice.confidence,
            **{name: getattr(call, name) for name in cls.model_fields if hasattr(call, name)},
        )
