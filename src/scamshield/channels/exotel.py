"""Exotel AgentStream, from the Stream and Voicebot applets."""

from scamshield.channels.frames import (
    Encoding,
    Fields,
    Frame,
    FrameError,
    MediaFrame,
    StartFrame,
    StopFrame,
)

# Exotel's guides name its 16-bit PCM in several ways, and one names only the transport's base64.
_PCM_NAMES = ("", "base64", "raw", "slin", "slin16", "pcm", "pcm16", "l16", "linear16", "s16le")
_ENCODINGS: dict[str, Encoding] = {
    **dict.fromkeys(_PCM_NAMES, "s16le"),
    **dict.fromkeys(("mulaw", "ulaw", "pcmu"), "mulaw"),
    **dict.fromkeys(("alaw", "pcma"), "alaw"),
}


def read_frame(message: str | bytes, url_sample_rate: str = "8000") -> Frame | None:
    """Convert one message. Key presses and marks give None. Raises `FrameError`."""
    frame = Fields.parse(message)
    match frame.text("event").lower():
        case "start":
            return _start(frame, url_sample_rate)
        case "media":
            return MediaFrame(frame.child("media").payload())
        case "stop":
            return StopFrame()
    return None


def _start(frame: Fields, url_sample_rate: str) -> StartFrame:
    start = frame.child("start")
    media_format = start.child("media_format")
    name = media_format.text("encoding").lower().rpartition("/")[2].removeprefix("x-")
    if name not in _ENCODINGS:
        raise FrameError("its encoding is not 16-bit PCM, mu-law or A-law")
    return StartFrame(
        call_sid=start.text("call_sid"),
        stream_sid=start.text("stream_sid") or frame.text("stream_sid"),
        encoding=_ENCODINGS[name],
        sample_rate_hz=media_format.sample_rate_hz(url_sample_rate),
        language=start.child("custom_parameters").text("language") or None,
    )
