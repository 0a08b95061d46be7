"""The bodies that open, feed and describe a live call. `call_updates` has a chunk's answer."""

from dataclasses import asdict
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import AliasChoices, BaseModel, Field, StringConstraints

from scamshield.api.call_errors import CallError, FieldFault
from scamshield.api.call_requests import AudioBase64, AudioFields, call_language
from scamshield.calls.pipeline import Chunk, Encoded
from scamshield.calls.risk import AlertType, CallLabel, RiskLevel
from scamshield.calls.state import Call, CallLanguage, RaisedAlert
from scamshield.calls.store import ACTIVE_SECONDS, ENDED_SECONDS
from scamshield.calls.summary import WholeSecond
from scamshield.settings import Settings

MAX_TEXT_CHARS = 5_000

_LANGUAGES: dict[str, Any] = {"enum": list(get_args(CallLanguage))}
_Text = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=MAX_TEXT_CHARS)
]
# The call's own fields, with plainer names for the two that hold more than one thing.
_STORED_AS = {
    "owner": ["api_key_fingerprint"],
    "voice": ["voice_scores"],
    "risk": [
        "recent_masked_words",
        "keyword_hits",
        "semantic_flags",
        "behaviour_score",
        "session_behaviour_signals",
    ],
}


class StartRequest(BaseModel):
    """A call to open."""

    language: str = Field("English", max_length=100, json_schema_extra=_LANGUAGES)


class ChunkRequest(BaseModel):
    """The next part of a call: `audioBase64`, or `text` that the client has transcribed."""

    audio_format: str | None = Field(
        None,
        validation_alias=AliasChoices("audioFormat", "audio_format"),
        max_length=100,
        description=AudioFields.model_fields["audio_format"].description,
    )
    audio_base64: AudioBase64 | None = Field(
        None,
        validation_alias=AliasChoices("audioBase64", "audio_base64"),
        description="A file, or the next piece of a WebM, Ogg or fragmented MP4 recording.",
        repr=False,
    )
    text: _Text | None = Field(None, description="New words only.", repr=False)
    language: str | None = Field(
        None, max_length=100, description="What is spoken, if not the call's language."
    )

    def chunk(self) -> Chunk:
        """Return what is to be analysed. Raises a 422 or, for the format, a 400."""
        if self.text is not None and self.audio_base64 is None:
            return self.text
        if self.text is None and self.audio_base64 is not None:
            audio = AudioFields.model_construct(
                audio_format=self.audio_format, audio_base64=self.audio_base64
            )
            return Encoded(audio.recording, audio.label())
        message = "Send either audioBase64 or text" + (", not both" if self.text else "")
        kind = "value_error" if self.text else "missing"
        fault = FieldFault(loc=["body", "audioBase64"], msg=message, type=kind)
        raise CallError(422, f"{message}.", [fault])

    def spoken(self) -> CallLanguage | None:
        """Return this chunk's own language. Raises a 400 if it is not supported."""
        return None if self.language is None else call_language(self.language)


class StartResponse(BaseModel):
    """A call that is open."""

    status: Literal["success"] = "success"
    session_id: str
    language: CallLanguage
    started_at: WholeSecond
    message: str = (
        "Session created. Send chunks using /v1/session/{session_id}/chunk or websocket stream."
    )

    @classmethod
    def of(cls, call: Call) -> Self:
        """Announce a call."""
        return cls(session_id=call.session_id, language=call.language, started_at=call.started_at)


class AlertItem(BaseModel):
    """An alert that was raised."""

    timestamp: WholeSecond
    elapsed_seconds: float
    risk_score: int
    risk_level: RiskLevel
    call_label: CallLabel
    alert_type: AlertType
    severity: str
    reason_summary: str
    recommended_action: str
    recommended_action_local: str = Field(description="The advice in the call's language.")

    @classmethod
    def of(cls, raised: RaisedAlert) -> Self:
        """Flatten an alert."""
        return cls(**asdict(raised), **asdict(raised.alert))


class AlertsResponse(BaseModel):
    """A call's latest alerts, oldest first."""

    status: Literal["success"] = "success"
    session_id: str
    total_alerts: int = Field(description="All that were raised, whatever the limit.")
    alerts: list[AlertItem]

    @classmethod
    def of(cls, call: Call, limit: int) -> Self:
        """List the last `limit` alerts."""
        alerts = [AlertItem.of(each) for each in call.alerts[-limit:]]
        return cls(session_id=call.session_id, total_alerts=call.alerts_triggered, alerts=alerts)


class RetentionResponse(BaseModel):
    """What is kept of a call, and what leaves this server."""

    status: Literal["success"] = "success"
    raw_audio_storage: Literal["not_persisted"] = "not_persisted"
    active_session_retention_seconds: int = ACTIVE_SECONDS
    ended_session_retention_seconds: int = ENDED_SECONDS
    stored_derived_fields: list[str]
    audio_leaves_server: bool = Field(description="Speech goes to a transcription API.")
    carrier_alerts_leave_server: bool = Field(description="They go to the operator's webhook.")
    calls_feed_intelligence: bool = False
    notes: list[str]

    @classmethod
    def of(cls, settings: Settings) -> Self:
        """Describe this server. The list is made from what a call holds, so it cannot drift."""
        sends_audio, sends_alerts = bool(settings.asr_base_url), bool(settings.call_webhook_url)
        notes = {
            "A few seconds of audio and their words are held in memory until the call ends or "
            "expires. Neither is written to disk.": True,
            "Speech is sent to an outside transcription service, whose own retention "
            "applies.": sends_audio,
            "Alerts on a carrier's calls, with the masked words that raised them, are sent to "
            "the operator's webhook.": sends_alerts,
        }
        return cls(
            stored_derived_fields=[
                name for each in Call.__dataclass_fields__ for name in _STORED_AS.get(each, [each])
            ],
            audio_leaves_server=sends_audio,
            carrier_alerts_leave_server=sends_alerts,
            notes=[note for note, applies in notes.items() if applies],
        )
