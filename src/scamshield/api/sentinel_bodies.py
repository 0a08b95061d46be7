"""The Sentinel bodies, in every shape that its clients send."""

from contextlib import suppress
from datetime import UTC, datetime
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, Field, WithJsonSchema

from scamshield.api.requests import MAX_ID_CHARS, repair
from scamshield.sentinel import Exchange, Result, Said
from scamshield.storage import Speaker

MAX_TEXT_CHARS = 20_000
MAX_HISTORY = 500

_OUR_SIDE = frozenset({"user", "agent", "assistant", "bot", "honeypot", "victim"})
# As seconds this is the year 5138, and as milliseconds 1973.
_MILLISECONDS_FROM = 1e11


def _time(value: object) -> datetime | None:
    """Read epoch seconds or milliseconds, or ISO 8601. A bad time is no reason to lose a turn."""
    if isinstance(value, str | int | float) and not isinstance(value, bool):
        with suppress(ValueError, OverflowError, OSError):
            number = float(value)
            return datetime.fromtimestamp(
                number / 1000 if number >= _MILLISECONDS_FROM else number, UTC
            )
        with suppress(ValueError, OverflowError):
            time = datetime.fromisoformat(str(value).strip())
            return time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC)
    return None


def _id(value: object) -> object:
    return str(value) if type(value) is int else repair(value)


def _as_object(value: object) -> object:
    return {"text": value} if isinstance(value, str) else value


_Id = Annotated[str, Field(max_length=MAX_ID_CHARS), BeforeValidator(_id)]
_Text = Annotated[str, Field(max_length=MAX_TEXT_CHARS), BeforeValidator(repair)]
_Time = Annotated[
    datetime | None,
    BeforeValidator(_time),
    WithJsonSchema({"anyOf": [{"type": "number"}, {"type": "string"}]}),
]


class SentinelMessage(BaseModel):
    """A message of either side."""

    text: _Text | None
    sender: _Id | None = Field(None, description="`scammer`, or `user` for the decoy.")
    timestamp: _Time = Field(None, description="Epoch milliseconds or seconds, or ISO 8601.")

    @property
    def label(self) -> str:
        """The sender's name, for comparing."""
        return (self.sender or "").strip().lower()

    def said(self, *, by_scammer: bool) -> Said:
        """Return the message as the core takes it."""
        speaker = Speaker.SCAMMER if by_scammer else Speaker.AGENT
        return Said(speaker, self.text or "", self.timestamp)


def _has_text(message: SentinelMessage) -> SentinelMessage:
    if not (message.text or "").strip():
        raise ValueError("The text is empty")
    return message


_Message = Annotated[
    SentinelMessage, BeforeValidator(_as_object, json_schema_input_type=SentinelMessage | str)
]


class SentinelRequest(BaseModel):
    """One turn. Other fields, such as `metadata`, are accepted and not used."""

    model_config = {
        "json_schema_extra": {
            "example": {
                "sessionId": "demo-1",
                "message": {"sender": "scammer", "text": "Pay Rs 10 to kyc.desk@ybl right now."},
                "conversationHistory": [],
            }
        }
    }

    session_id: _Id | None = Field(None, alias="sessionId", description="Any text.")
    process_id: _Id | None = Field(None, alias="processId", description="Stands for `sessionId`.")
    message: Annotated[_Message, AfterValidator(_has_text)]
    history: list[_Message] | None = Field(
        None, alias="conversationHistory", max_length=MAX_HISTORY, description="Oldest first."
    )

    def exchange(self) -> Exchange:
        """Return the request as the core takes it."""
        by_scammer = self.message.label not in _OUR_SIDE
        # An entry from anyone else may be ours, and must not be searched for identifiers.
        his_labels = {"scammer", self.message.label} - _OUR_SIDE - {""}
        history = tuple(
            each.said(by_scammer=each.label in his_labels)
            for each in self.history or ()
            if (each.text or "").strip()
        )
        return Exchange(
            self.session_id or self.process_id or None,
            self.message.said(by_scammer=by_scammer),
            None if self.history is None else history,
        )


class SentinelResponse(Result):
    """The reply to send, and the conversation's result so far."""

    reply: str = Field(min_length=1)


class ResetRequest(BaseModel):
    """The session to start afresh."""

    session_id: _Id = Field(min_length=1)


class ResetResponse(BaseModel):
    """`sessions_reset` counts the keys that had a conversation under this id."""

    status: Literal["success"] = "success"
    session_id: str
    sessions_reset: int


class MetricsResponse(BaseModel):
    """The counts cover the whole database; the uptime is this process's."""

    status: Literal["success"] = "success"
    uptime: int = Field(description="In seconds.")
    active_sessions: int = Field(description="Not ended or reset, with a message in the last hour.")
    threats_blocked: int = Field(description="Conversations judged to be scams.")
    callbacks_pending: int
    callbacks_failed: int
