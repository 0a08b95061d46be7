"""What the call routes' WebSockets share: the key, the rate limit, reading and closing."""

import asyncio
import base64
import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from pathlib import PurePath

from fastapi import WebSocket, WebSocketDisconnect, status
from starlette.websockets import WebSocketState

from scamshield.api.errors import ApiError
from scamshield.api.rate_limit import RateLimit
from scamshield.api.services import services_of
from scamshield.keys import Caller

logger = logging.getLogger(__name__)

# RFC 6455 leaves this much of a close frame for the reason.
_MAX_REASON_BYTES = 123


class SocketError(Exception):
    """Closes the socket, with the message as the reason."""

    def __init__(self, reason: str, code: int = status.WS_1008_POLICY_VIOLATION) -> None:
        super().__init__(reason)
        self.code = code


@asynccontextmanager
async def accepted(socket: WebSocket) -> AsyncIterator[None]:
    """Hold a socket open for the block, and close it with the reason for any failure.

    It is accepted before any check, because a browser is not told why a handshake was refused.
    """
    await socket.accept()
    code, reason = status.WS_1000_NORMAL_CLOSURE, ""
    try:
        yield
    except WebSocketDisconnect:
        pass
    except SocketError as error:
        code, reason = error.code, str(error)
    except Exception:
        logger.exception("stream failed")
        code, reason = status.WS_1011_INTERNAL_ERROR, "The server failed. Its log has the cause."
    if socket.client_state is socket.application_state is WebSocketState.CONNECTED:
        with suppress(WebSocketDisconnect, RuntimeError):
            await socket.close(code, reason.encode()[:_MAX_REASON_BYTES].decode(errors="ignore"))
    logger.info("stream", extra={"route": socket.scope["route"].name, "status": code})


async def count(socket: WebSocket, limit: RateLimit | None) -> None:
    """Count a new socket as one request."""
    if limit is None:
        return
    # The limit leaves its headers here, although a socket has no response to put them on.
    socket.state.headers = []
    try:
        await limit(socket)
    except ApiError as error:
        raise SocketError(str(error), status.WS_1013_TRY_AGAIN_LATER) from None


def socket_caller(socket: WebSocket) -> Caller:
    """Admit a known key: in a header, as a Basic password, or in the query for a browser."""
    scheme, _, token = socket.headers.get("authorization", "").partition(" ")
    if scheme.lower() == "basic":
        with suppress(ValueError):
            token = base64.b64decode(token).decode().partition(":")[2]
    keys = (token, socket.headers.get("x-api-key", ""), socket.query_params.get("api_key", ""))
    caller = services_of(socket).keyring.identify(key.strip() for key in keys if key.strip())
    if caller is None:
        raise SocketError("Invalid API key" if any(keys) else "Missing API key")
    return caller


async def receive(socket: WebSocket, idle_seconds: float) -> str | bytes:
    """Return the next message. Raises `WebSocketDisconnect` when there will be no more."""
    try:
        async with asyncio.timeout(idle_seconds):
            message = await socket.receive()
    except TimeoutError:
        raise SocketError(f"Nothing arrived for {idle_seconds:g} seconds") from None
    if message["type"] == "websocket.disconnect":
        raise WebSocketDisconnect(message["code"])
    return message.get("text") or message.get("bytes") or ""


def hide_socket_logs() -> None:
    """Drop uvicorn's notes on WebSockets, which quote the query, the headers and the frames."""
    logging.getLogger("uvicorn.error").addFilter(_is_safe)


def _is_safe(record: logging.LogRecord) -> bool:
    return record.levelno >= logging.WARNING or "websockets" not in PurePath(record.pathname).parts
