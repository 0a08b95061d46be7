"""The response bodies."""

from datetime import datetime
from functools import lru_cache
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, PlainSerializer, WithJsonSchema

from scamshield.detection import ScamType
from scamshield.entities import EntityKind
from scamshield.honeypot import MAX_TURNS, Strategy
from scamshield.storage import EndReason, Persona, Speaker
from scamshield.text import Language


# Every turn returns the whole history, so each time is written again and again.
@lru_cache(maxsize=8192)
def iso_time(time: datetime) -> str:
    """Write a UTC time to the millisecond."""
    return time.isoformat(timespec="milliseconds").replace("+00:00", "Z")


Timestamp = Annotated[
    datetime, PlainSerializer(iso_time), WithJsonSchema({"type": "string", "format": "date-time"})
]
Probability = Annotated[float, Field(ge=0, le=1)]
ReportedLanguage = Literal["en", "hi", "hinglish"]
Availability = Literal["online", "offline"]


class _Body(BaseModel):
    model_config = ConfigDict(
        from_attributes=True, json_schema_serialization_defaults_required=True
    )


class Signal(_Body):
    """Evidence in the message. A positive weight points to a scam, a negative one away."""

    name: str
    group: str
    description: str
    text: str
    start: int
    end: int
    weight: float


class Entity(_Body):
    """An identifier: its canonical value, and the text written at `start:end`."""

    kind: EntityKind
    value: str
    text: str
    start: int
    end: int
    confidence: Probability
    derived: bool
    needs_review: bool


class SessionEntity(Entity):
    """An identifier, placed in the scammer's message of the turn that first gave it."""

    turn: int


class ExtractedIntelligence(_Body):
    """What the scammer has given away in the whole conversation."""

    upi_ids: list[str]
    bank_accounts: list[str]
    ifsc_codes: list[str]
    phone_numbers: list[str]
    phishing_links: list[str]
    extraction_confidence: Probability


class HistoryEntry(_Body):
    """A stored message."""

    turn: int = Field(ge=1)
    sender: Speaker
    message: str
    timestamp: Timestamp


class Engagement(_Body):
    """The decoy's reply, and where the conversation stands."""

    agent_response: str = Field(min_length=1, max_length=500)
    turn_count: int = Field(ge=1, le=MAX_TURNS)
    max_turns_reached: bool
    strategy: Strategy
    persona: Persona
    goal_reached: bool = Field(description="Whether a UPI id or bank account has been found.")
    ended_reason: EndReason | None
    typing_delay_ms: int = Field(description="How long the persona would take to send the reply.")


class Metadata(_Body):
    """What produced the response."""

    processing_time_ms: int
    model_version: str
    detection_model: str
    engagement_model: str


class _Verdict(_Body):
    status: Literal["success"] = "success"
    scam_detected: bool
    confidence: Probability = Field(description="The probability of a scam.")
    language_detected: ReportedLanguage
    language: Language = Field(description="The true language, of the six that are known.")
    signals: list[Signal]


class ScamDetectedResponse(_Verdict):
    """A turn of a conversation that is a scam."""

    scam_detected: Literal[True] = True
    session_id: str
    scam_type: ScamType | None
    engagement: Engagement
    extracted_intelligence: ExtractedIntelligence
    entities: list[SessionEntity]
    conversation_history: list[HistoryEntry]
    metadata: Metadata
    callback: Literal["queued", "refused"] | None = Field(
        None, description="What became of `mock_scammer_callback`, if one was given."
    )


class NotScamResponse(_Verdict):
    """A turn of a conversation that is harmless so far."""

    scam_detected: Literal[False] = False
    session_id: str
    message: str = "No scam detected. Message appears legitimate."


class SessionResponse(_Body):
    """A stored conversation."""

    session_id: str
    language: ReportedLanguage
    true_language: Language
    persona: Persona | None
    scam_detected: bool
    scam_confidence: Probability
    scam_type: ScamType | None
    turn_count: int
    ended_reason: EndReason | None
    conversation_history: list[HistoryEntry]
    extracted_intelligence: ExtractedIntelligence
    entities: list[SessionEntity]
    created_at: Timestamp
    updated_at: Timestamp


class BatchVerdict(_Verdict):
    """The verdict on one message of a batch."""

    id: str
    scam_type: ScamType | None
    entities: list[Entity]


class RowError(_Body):
    """Why a message of a batch could not be judged."""

    code: str
    message: str


class BatchFailure(_Body):
    """A message of a batch that could not be judged."""

    id: str
    status: Literal["error"] = "error"
    error: RowError


class BatchResponse(_Body):
    """One result for each message, in the order sent."""

    status: Literal["success"] = "success"
    processed: int
    failed: int
    results: list[BatchVerdict | BatchFailure]
    processing_time_ms: int


class Dependencies(_Body):
    """A service that is not in use reads `offline`."""

    groq_api: Availability
    postgres: Availability
    redis: Availability
    models_loaded: bool


class Backends(_Body):
    """What is in use."""

    database: str
    rate_limits: str
    detection: str
    decoy: str
    llm_problem: str | None = Field(description="Why the configured LLM cannot be used now.")


class HealthResponse(_Body):
    """Whether the server can do its work."""

    status: Literal["healthy", "degraded", "unhealthy"]
    version: str
    timestamp: Timestamp
    dependencies: Dependencies
    backends: Backends
    uptime_seconds: int
