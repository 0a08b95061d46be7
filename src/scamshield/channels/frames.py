"""What a carrier's media stream says, whichever carrier it is."""

import binascii
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

# Exotel's largest frame holds 100 kB of sound.
MAX_FRAME_CHARS = 256 << 10
SAMPLE_RATES_HZ = (8_000, 16_000, 24_000)

_MAX_TEXT_CHARS = 256

Encoding = Literal["mulaw", "alaw", "s16le"]


class FrameError(ValueError):
    """A frame cannot be read. The message gives the cause and quotes none of it."""


@dataclass(frozen=True, slots=True)
class StartFrame:
    """A call begins. `track` is the side to listen to, if the carrier can send both."""

    call_sid: str
    stream_sid: str
    encoding: Encoding
    sample_rate_hz: int
    language: str | None = None
    track: str | None = None


@dataclass(frozen=True, slots=True)
class MediaFrame:
    """Some sound, as the `StartFrame` said it would be encoded."""

    payload: bytes = field(repr=False)
    track: str | None = None


@dataclass(frozen=True, slots=True)
class StopFrame:
    """The call is over."""


Frame = StartFrame | MediaFrame | StopFrame


class Fields:
    """A JSON object whose keys may be in camelCase or snake_case."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        self._values = {_fold(name): value for name, value in values.items()}

    @classmethod
    def parse(cls, message: str | bytes) -> "Fields":
        """Read a frame. Raises `FrameError`."""
        if len(message) > MAX_FRAME_CHARS:
            raise FrameError(f"it is longer than {MAX_FRAME_CHARS} characters")
        try:
            document = json.loads(message)
        except (ValueError, RecursionError):
            raise FrameError("it is not JSON") from None
        if not isinstance(document, dict):
            raise FrameError("it is not a JSON object")
        return cls(document)

    def get(self, name: str) -> Any:
        """Return a value of any type, or None."""
        return self._values.get(_fold(name))

    def child(self, name: str) -> "Fields":
        """Return an inner object, which is empty if there is none."""
        value = self.get(name)
        return Fields(value if isinstance(value, dict) else {})

    def text(self, name: str) -> str:
        """Return a short string or a whole number as text, which is empty if there is none."""
        value = self.get(name)
        text = "" if value is None else str(value) if isinstance(value, str | int) else None
        if text is None or len(text) > _MAX_TEXT_CHARS or not text.isprintable():
            raise FrameError(f"its {name} is not a short text")
        return text

    def sample_rate_hz(self, default: str) -> int:
        """Return the rate that this media format states."""
        rate = self.text("sample_rate") or default
        if rate not in map(str, SAMPLE_RATES_HZ):
            raise FrameError("its sample rate is not 8000, 16000 or 24000")
        return int(rate)

    def payload(self) -> bytes:
        """Return the sound of this media object."""
        try:
            return binascii.a2b_base64(self.get("payload"), strict_mode=True)
        except (TypeError, ValueError):
            raise FrameError("its payload is missing or is not base64") from None


def _fold(name: str) -> str:
    return name.replace("_", "").lower()
