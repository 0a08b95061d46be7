"""Carriers' media streams as calls. The carrier cannot show an alert, so a webhook gets it."""

import logging
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from typing import Any

from anyio import CancelScope
from fastapi import WebSocket, status

from scamshield.api.call_errors import ENDED, CallError
from scamshield.api.call_requests import call_language
from scamshield.api.call_sockets import SocketError, accepted, count, receive, socket_caller
from scamshield.api.call_updates import UpdateResponse
from scamshield.api.rate_limit import RateLimit
from scamshield.api.services import services_of
from scamshield.calls.pipeline import Update
from scamshield.calls.service import BusyError, CallEndedError, CallNotFoundError
from scamshield.calls.summary import CallSummary
from scamshield.channels import exotel, twilio
from scamshield.channels.frames import Frame, FrameError, MediaFrame, StartFrame, StopFrame
from scamshield.channels.line import Line
from scamshield.keys import Caller

logger = logging.getLogger(__name__)

CHUNK_SECONDS = 2.0
#: A call this far behind is reported, and heard in longer chunks, which cost less for each second.
BEHIND_SECONDS = 6.0
START_SECONDS = 30.0
# Long enough for a call on hold, during which a carrier may send nothing.
IDLE_SECONDS = 600.0
MAX_BAD_FRAMES = 50
_MAX_FRAMES_BEFORE_START = 10

# No key stands for a signed stream, so only an admin can read its call.
_TWILIO = Caller("twilio")

_Reader = Callable[[str | bytes], Frame | None]


class Telephony:
    """The carriers' WebSockets."""

    def __init__(self, limit: RateLimit | None) -> None:
        self._limit = limit

    async def twilio_stream(self, socket: WebSocket) -> None:
        """Follow a Twilio Media Stream, opened with Twilio's signature or a key."""
        async with accepted(socket):
            await count(socket, self._limit)
            await _CarrierCall(socket, "twilio", _twilio_caller(socket), twilio.read_frame).follow()

    async def exotel_stream(self, socket: WebSocket) -> None:
        """Follow an Exotel stream, opened with a key as the password in its URL."""
        rate = socket.query_params.get("sample-rate", "8000")

        def read(message: str | bytes) -> Frame | None:
            return exotel.read_frame(message, rate)

        async with accepted(socket):
            await count(socket, self._limit)
            await _CarrierCall(socket, "exotel", socket_caller(socket), read).follow()


def _twilio_caller(socket: WebSocket) -> Caller:
    settings = services_of(socket).settings
    token, signature = settings.twilio_auth_token, socket.headers.get("x-twilio-signature")
    if token is None or signature is None:
        return socket_caller(socket)
    # Behind a proxy, the address that Twilio signed is not the one that arrives.
    base = str(settings.public_url or socket.url.replace(path="", query="")).rstrip("/")
    url = base + socket.url.path + (f"?{socket.url.query}" if socket.url.query else "")
    if not twilio.is_signed(url, signature, token.get_secret_value()):
        logger.warning("Twilio signature refused; check TWILIO_AUTH_TOKEN and PUBLIC_URL")
        raise SocketError("Invalid Twilio signature")
    return _TWILIO


class _CarrierCall:
    """One stream, from its first frame to its last event."""

    def __init__(self, socket: WebSocket, carrier: str, caller: Caller, read: _Reader) -> None:
        self._socket, self._caller, self._read = socket, caller, read
        self._services = services_of(socket)
        self._names: dict[str, Any] = {"carrier": carrier, "session_id": None}
        self._session_id = ""
        self._reported: set[str] = set()
        self._lag_seconds = 0.0

    async def follow(self) -> None:
        if not self._services.call_webhook.url:
            logger.error("carrier stream refused; SCAMSHIELD_CALL_WEBHOOK_URL is not set")
            raise SocketError("Alerts would reach nobody: SCAMSHIELD_CALL_WEBHOOK_URL is not set")
        try:
            start = await self._begin()
        except SocketError as error:
            self._report("refused", str(error))
            raise
        line = Line(start)
        try:
            await self._listen(line, start.track)
        except (CallEndedError, CallNotFoundError):
            raise SocketError(ENDED) from None
        except SocketError as error:
            self._report("dropped", str(error))
            raise
        finally:
            # However the stream ends, its last words may be the dangerous ones.
            with CancelScope(shield=True):
                await self._end(line)

    async def _begin(self) -> StartFrame:
        try:
            start = await self._start_frame()
            self._names |= {"call_sid": start.call_sid, "stream_sid": start.stream_sid}
            name = start.language or self._socket.query_params.get("language", "English")
            call = await self._services.calls.start(self._caller, call_language(name))
        except FrameError as error:
            raise SocketError(f"The stream's start cannot be read: {error}") from None
        except CallError as error:
            raise SocketError(str(error)) from None
        except BusyError as error:
            raise SocketError(str(error), status.WS_1013_TRY_AGAIN_LATER) from None
        self._session_id = self._names["session_id"] = call.session_id
        self._post("call.started", language=call.language)
        return start

    async def _start_frame(self) -> StartFrame:
        for _ in range(_MAX_FRAMES_BEFORE_START):
            frame = self._read(await receive(self._socket, START_SECONDS))
            if isinstance(frame, StartFrame):
                return frame
        raise FrameError("no start event came")

    async def _listen(self, line: Line, track: str | None) -> None:
        bad_frames = 0
        while True:
            try:
                frame = self._read(await receive(self._socket, IDLE_SECONDS))
            except FrameError as error:
                self._report("bad_frame", f"A frame cannot be read: {error}")
                if (bad_frames := bad_frames + 1) >= MAX_BAD_FRAMES:
                    raise SocketError(f"{MAX_BAD_FRAMES} frames could not be read") from None
                continue
            if isinstance(frame, StopFrame):
                return
            if isinstance(frame, MediaFrame) and frame.track in (None, track):
                line.add(frame.payload)
                is_behind = self._lag_seconds >= BEHIND_SECONDS
                if line.seconds >= (BEHIND_SECONDS if is_behind else CHUNK_SECONDS):
                    await self._analyse(line)

    async def _analyse(self, line: Line) -> None:
        seconds, began = line.seconds, self._services.clock()
        self._tell(await self._services.calls.feed(self._session_id, self._caller, line.take()))
        # Frames queue up while a chunk is analysed. A pause in the stream must not count as lag.
        self._lag_seconds = max(self._lag_seconds + self._seconds_since(began) - seconds, 0)
        if self._lag_seconds >= BEHIND_SECONDS:
            self._report("behind", f"The analysis is {self._lag_seconds:.0f} s behind the call")

    async def _end(self, line: Line) -> None:
        with suppress(CallEndedError, CallNotFoundError):
            if line.seconds:
                await self._analyse(line)
        with suppress(CallNotFoundError):
            call, update = await self._services.calls.end(self._session_id, self._caller)
            if update:
                self._tell(update)
            self._post("call.ended", summary=CallSummary.of(call).model_dump(mode="json"))

    def _tell(self, update: Update) -> None:
        if update.alert:
            self._post("call.alert", update=UpdateResponse.of(update).model_dump(mode="json"))
        if update.asr_engine in ("unavailable", "error"):
            self._report("no_recognition", "Speech recognition is not working")

    def _report(self, problem: str, message: str) -> None:
        """Say, once for each problem, that this call is not fully protected."""
        if problem not in self._reported:
            self._reported.add(problem)
            logger.warning("carrier call at risk", extra={"reason": problem})
            self._post("call.problem", problem=problem, message=message)

    def _post(self, event: str, **fields: Any) -> None:
        self._services.call_webhook.post(event, self._names | fields)

    def _seconds_since(self, moment: datetime) -> float:
        return (self._services.clock() - moment).total_seconds()
