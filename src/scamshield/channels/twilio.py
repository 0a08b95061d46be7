"""Twilio Media Streams, and the signature with which Twilio opens one."""

import base64
import hmac
from collections.abc import Iterator
from urllib.parse import urlsplit

from scamshield.channels.frames import Fields, Frame, FrameError, MediaFrame, StartFrame, StopFrame


def read_frame(message: str | bytes) -> Frame | None:
    """Convert one message. Key presses and marks give None. Raises `FrameError`."""
    frame = Fields.parse(message)
    match frame.text("event"):
        case "start":
            return _start(frame)
        case "media":
            media = frame.child("media")
            return MediaFrame(media.payload(), media.text("track") or None)
        case "stop":
            return StopFrame()
    return None


def is_signed(url: str, signature: str, auth_token: str) -> bool:
    """Whether `signature` is Twilio's for a stream at this public URL."""
    key, given = auth_token.encode(errors="replace"), signature.encode(errors="replace")
    digests = (hmac.digest(key, each.encode(errors="replace"), "sha1") for each in _spellings(url))
    return any(hmac.compare_digest(base64.b64encode(digest), given) for digest in digests)


def _start(frame: Fields) -> StartFrame:
    start = frame.child("start")
    media_format, parameters = start.child("mediaFormat"), start.child("customParameters")
    if media_format.text("encoding") not in ("", "audio/x-mulaw"):
        raise FrameError("its encoding is not audio/x-mulaw")
    # Inbound is what Twilio receives, which on an incoming call is the caller's voice.
    usual_track = "outbound" if start.get("tracks") == ["outbound"] else "inbound"
    if (track := parameters.text("track") or usual_track) not in ("inbound", "outbound"):
        raise FrameError("its track parameter is not inbound or outbound")
    return StartFrame(
        call_sid=start.text("callSid"),
        stream_sid=start.text("streamSid") or frame.text("streamSid"),
        encoding="mulaw",
        sample_rate_hz=media_format.sample_rate_hz("8000"),
        language=parameters.text("language") or None,
        track=track,
    )


def _spellings(url: str) -> Iterator[str]:
    """Twilio signs a URL with or without its port, and sometimes with a slash at the end."""
    parts = urlsplit(url)
    is_secure = parts.scheme in ("https", "wss")
    host = parts.netloc.removesuffix(f":{parts.port}")
    for netloc in (host, f"{host}:{parts.port or (443 if is_secure else 80)}"):
        for path in (parts.path, parts.path + "/"):
            yield parts._replace(
                scheme="wss" if is_secure else "ws", netloc=netloc, path=path
            ).geturl()
