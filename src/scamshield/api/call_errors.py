"""The Call Shield contract's error body, which differs from the honeypot's."""

import logging
from collections.abc import Callable, Coroutine, Mapping, Sequence
from typing import Any, Literal

from fastapi import Request, Response
from fastapi.routing import APIRoute
from pydantic import BaseModel
from starlette.exceptions import HTTPException
from starlette.types import Receive, Scope, Send

from scamshield.api.errors import ApiError, Code
from scamshield.api.work_queue import QueueFullError
from scamshield.audio import AudioError
from scamshield.calls.service import BusyError, CallEndedError, CallNotFoundError

logger = logging.getLogger(__name__)

NOT_FOUND = "Session not found or expired"
ENDED = "Session is not active: the call has ended"

_RETRY_SOON = {"Retry-After": "2"}
_MEANINGS = {
    400: "The language or format is not supported, or the audio cannot be decoded.",
    401: "The key is missing or unknown.",
    404: "This key has no such call, or it has expired.",
    408: "The body took too long to arrive.",
    409: "The call has ended.",
    422: "The body is not a JSON object, or a field is missing, too short or too long.",
    429: "This address has sent too many requests.",
    500: "A fault in the server.",
    503: "The queue of recordings is full, or the server cannot take another call.",
}


class FieldFault(BaseModel):
    """What is wrong with one field. Its value is never repeated."""

    loc: list[str]
    msg: str
    type: str


class CallErrorResponse(BaseModel):
    """The body of a failed request to a Call Shield route."""

    status: Literal["error"] = "error"
    message: str
    details: list[FieldFault] | None = None


class CallError(Exception):
    """Ends a request to a `CallRoute` with an error response."""

    def __init__(
        self,
        status: int,
        message: str,
        details: Sequence[FieldFault] = (),
        *,
        headers: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(message)
        self.status = status
        self.headers = headers
        self.body = CallErrorResponse(message=message, details=list(details) or None)

    def response(self) -> Response:
        """Return the error as it goes on the wire."""
        content = self.body.model_dump_json(exclude_none=True)
        return Response(content, self.status, self.headers, "application/json")


class CallRoute(APIRoute):
    """A route that answers every failure, those of its guards too, with a `CallErrorResponse`."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handler = super().get_route_handler()

        async def answer(request: Request) -> Response:
            try:
                return await handler(request)
            except Exception as error:
                return _translate(request, error).response()

        return answer

    async def handle(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            await super().handle(scope, receive, send)
        except HTTPException as error:
            # A wrong method is refused before the handler is reached.
            refusal = CallError(error.status_code, error.detail, headers=error.headers)
            await refusal.response()(scope, receive, send)


def documented(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """Return the OpenAPI `responses` of a route that can fail with these statuses."""
    return {each: {"model": CallErrorResponse, "description": _MEANINGS[each]} for each in statuses}


def expected(error: Exception) -> CallError | None:
    """Return the answer to a failure, unless it is a fault in the server."""
    match error:
        case CallError():
            return error
        case ApiError():
            # This contract counts a malformed or oversized body as failed validation.
            is_body = error.code in (Code.INVALID_REQUEST, Code.PAYLOAD_TOO_LARGE)
            return CallError(
                422 if is_body else error.code.status, str(error), headers=error.headers
            )
        case AudioError():
            return CallError(400, f"The audio cannot be decoded: {error}.")
        case QueueFullError():
            return _busy("The queue of recordings is full.")
        case BusyError():
            return _busy(str(error))
        case CallNotFoundError():
            return CallError(404, NOT_FOUND)
        case CallEndedError():
            return CallError(409, ENDED)
    return None


def _busy(reason: str) -> CallError:
    return CallError(503, f"{reason} Try again shortly.", headers=_RETRY_SOON)


def _translate(request: Request, error: Exception) -> CallError:
    if refusal := expected(error):
        return refusal
    request_id = request.state.request_id
    logger.error("request failed", exc_info=error, extra={"request_id": request_id})
    return CallError(500, f"The server failed. Its log has the cause under {request_id}.")
