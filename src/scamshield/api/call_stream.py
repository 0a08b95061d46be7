"""A call's WebSocket: a chunk in, an update or an error out."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from fastapi import WebSocket, status

from scamshield.api.body import parse_json
from scamshield.api.call_bodies import ChunkRequest
from scamshield.api.call_errors import (
    ENDED,
    NOT_FOUND,
    CallError,
    CallErrorResponse,
    FieldFault,
    expected,
)
from scamshield.api.call_requests import MAX_BODY_BYTES, MAX_BODY_VALUES, validate
from scamshield.api.call_sockets import SocketError, accepted, count, receive, socket_caller
from scamshield.api.call_updates import UpdateResponse
from scamshield.api.rate_limit import RateLimit
from scamshield.api.services import Services, services_of
from scamshield.calls.service import CallEndedError, CallNotFoundError
from scamshield.calls.store import ACTIVE_SECONDS
from scamshield.keys import Caller

# More than one, so that a client can reconnect before its old socket is known to be dead.
MAX_SOCKETS_PER_CALL = 4


class CallStreams:
    """The open sockets of one application."""

    def __init__(self, limit: RateLimit | None) -> None:
        self._limit = limit
        self._open = Counter[str]()

    async def stream_call(self, socket: WebSocket, session_id: str) -> None:
        """Answer each message in turn. Closing the socket does not end the call."""
        services = services_of(socket)
        async with accepted(socket):
            await count(socket, self._limit)
            caller = socket_caller(socket)
            try:
                await services.calls.find_active(session_id, caller)
                with self._counted(session_id):
                    while True:
                        await _answer_next(socket, services, session_id, caller)
            except CallNotFoundError:
                raise SocketError(NOT_FOUND) from None
            except CallEndedError:
                raise SocketError(ENDED) from None

    @contextmanager
    def _counted(self, session_id: str) -> Iterator[None]:
        if self._open[session_id] >= MAX_SOCKETS_PER_CALL:
            reason = f"This call already has {MAX_SOCKETS_PER_CALL} open sockets"
            raise SocketError(reason, status.WS_1013_TRY_AGAIN_LATER)
        self._open[session_id] += 1
        try:
            yield
        finally:
            self._open[session_id] -= 1
            if not self._open[session_id]:
                del self._open[session_id]


async def _answer_next(
    socket: WebSocket, services: Services, session_id: str, caller: Caller
) -> None:
    message = await receive(socket, ACTIVE_SECONDS)
    content = message.encode() if isinstance(message, str) else message
    if len(content) > MAX_BODY_BYTES:
        reason = f"A message may have at most {MAX_BODY_BYTES} bytes"
        raise SocketError(reason, status.WS_1009_MESSAGE_TOO_BIG)
    try:
        with services.audio_queue.place(len(content)):
            body = validate(ChunkRequest, parse_json(content, MAX_BODY_VALUES))
            update = await services.calls.feed(session_id, caller, body.chunk(), body.spoken())
    except Exception as error:
        if (refusal := expected(error)) is None:
            raise
        await socket.send_text(_error_body(refusal).model_dump_json())
        if isinstance(error, CallNotFoundError | CallEndedError):
            raise
    else:
        await socket.send_text(UpdateResponse.of(update).model_dump_json())


def _error_body(refusal: CallError) -> CallErrorResponse:
    """The contract gives a malformed message one fixed text, so its cause goes in `details`."""
    if refusal.status != 422:
        return CallErrorResponse(message=str(refusal), details=[])
    cause = FieldFault(loc=["body"], msg=str(refusal), type="json_invalid")
    return CallErrorResponse(
        message="Invalid chunk payload", details=refusal.body.details or [cause]
    )
