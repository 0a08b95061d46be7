"""What every request gets: an id, the shared headers, a log line and a last-resort error."""

import logging
import secrets
import time

from fastapi import Request
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from scamshield.api.errors import ApiError, Code
from scamshield.api.responses import iso_time
from scamshield.honeypot import utc_now

logger = logging.getLogger(__name__)

_DIGITS_TO_LETTERS = str.maketrans("0123456789", "ghjkmnpqrs")


def add_headers(request: HTTPConnection, headers: dict[str, int]) -> None:
    """Send these headers with the response, whether the request succeeds or fails."""
    request.state.headers.extend(
        (name.lower().encode(), str(value).encode()) for name, value in headers.items()
    )


def elapsed_ms(request: Request) -> int:
    """Return the time since the request arrived."""
    return round((time.perf_counter() - float(request.state.started)) * 1000)


class RequestMiddleware:
    """Plain ASGI, because Starlette's `BaseHTTPMiddleware` costs a task for each request."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        started = time.perf_counter()
        # Spelled in letters, so that no id can be mistaken for a phone number in a log.
        request_id = "req_" + secrets.token_hex(8).translate(_DIGITS_TO_LETTERS)
        headers = [(b"x-request-id", request_id.encode()), (b"x-content-type-options", b"nosniff")]
        scope.setdefault("state", {}).update(
            request_id=request_id, started=started, headers=headers
        )
        status = None

        async def send_with_headers(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                message["headers"] = [*message.get("headers", ()), *headers]
            await send(message)

        try:
            await self._app(scope, receive, send_with_headers)
        except Exception:
            logger.exception("request failed", extra={"request_id": request_id})
            if status is None:
                await _internal_error(request_id).response()(scope, receive, send_with_headers)
        logger.info(
            "request",
            extra={
                "request_id": request_id,
                "method": scope["method"],
                # The route's name, since a client can put anything in the path or the query.
                "route": getattr(scope.get("route"), "name", None),
                "status": status,
                "duration_ms": round((time.perf_counter() - started) * 1000, 1),
            },
        )


def _internal_error(request_id: str) -> ApiError:
    return ApiError(
        Code.INTERNAL_ERROR,
        "The server failed. Its log has the cause under this request id.",
        {"request_id": request_id, "timestamp": iso_time(utc_now())},
    )
