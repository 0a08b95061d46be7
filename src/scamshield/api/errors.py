"""The error codes, and the translation of every failure into one error body."""

import logging
from collections.abc import Mapping
from enum import Enum
from typing import Any, Literal

from fastapi import FastAPI, Request, Response
from pydantic import BaseModel
from starlette.exceptions import HTTPException

from scamshield.detection import InvalidTextError
from scamshield.honeypot import DecoyUnavailableError, SessionExpiredError
from scamshield.storage import StorageError

logger = logging.getLogger(__name__)

_STORAGE_RETRY_SECONDS = 5

#: The Sentinel contract reports the same faults under other statuses.
SENTINEL_STATUSES = {400: 422, 502: 500}


class Code(Enum):
    """An error code, with its HTTP status and meaning."""

    INVALID_REQUEST = 400, "The body is not a JSON object"
    VALIDATION_ERROR = 400, "A field is missing or wrong"
    MESSAGE_TOO_LONG = 400, "The message is over the length limit"
    INVALID_SESSION_ID = 400, "The session id is not a version 4 UUID"
    INVALID_LANGUAGE = 400, "The language is not one of the choices"
    UNAUTHORIZED = 401, "The key is missing or unknown"
    SESSION_NOT_FOUND = 404, "This key has no such session"
    NOT_FOUND = 404, "There is no such route"
    METHOD_NOT_ALLOWED = 405, "The route does not take this method"
    SESSION_EXPIRED = 410, "The session was idle for an hour, or is full"
    PAYLOAD_TOO_LARGE = 413, "The body is over the size limit"
    RATE_LIMIT_EXCEEDED = 429, "This address has sent too many requests"
    INTERNAL_ERROR = 500, "A fault in the server"
    LLM_API_ERROR = 502, "The service that words the replies failed"
    SERVICE_UNAVAILABLE = 503, "The database cannot be used just now"

    def __init__(self, status: int, meaning: str) -> None:
        self.status = status
        self.meaning = meaning


class ErrorBody(BaseModel):
    """What went wrong."""

    code: str
    message: str
    details: dict[str, Any] | None = None
    session_id: str | None = None


class ErrorResponse(BaseModel):
    """The body of every failed request."""

    status: Literal["error"] = "error"
    error: ErrorBody


class ApiError(Exception):
    """Ends a request with an error response."""

    def __init__(
        self,
        code: Code,
        message: str,
        details: dict[str, Any] | None = None,
        *,
        session_id: str | None = None,
        headers: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(message)
        self.code = code
        self.headers = headers
        self.body = ErrorBody(
            code=code.name, message=message, details=details, session_id=session_id
        )

    def response(self) -> Response:
        """Return the error as it goes on the wire."""
        content = ErrorResponse(error=self.body).model_dump_json(exclude_none=True)
        return Response(content, self.code.status, self.headers, "application/json")


def documented(
    *codes: Code, statuses: Mapping[int, int] | None = None
) -> dict[int | str, dict[str, Any]]:
    """Return the OpenAPI `responses` of a route that can fail with these codes."""
    sent = {code: (statuses or {}).get(code.status, code.status) for code in codes}
    return {
        status: {
            "model": ErrorResponse,
            "description": " ".join(
                f"`{code.name}`: {code.meaning}." for code in codes if sent[code] == status
            ),
        }
        for status in sorted(set(sent.values()))
    }


async def use_sentinel_statuses(request: Request) -> None:
    """A router dependency: its routes' errors go out under the Sentinel contract's statuses."""
    request.state.statuses = SENTINEL_STATUSES


def invalid_text(error: InvalidTextError) -> ApiError:
    """Report a message in which the detector found nothing to read."""
    details = {"field": "message", "issue": str(error)}
    return ApiError(Code.VALIDATION_ERROR, f"message: {error}", details)


def add_error_handlers(app: FastAPI) -> None:
    """Answer the expected failures. `RequestMiddleware` answers the unexpected ones."""
    for kind in (
        ApiError,
        HTTPException,
        InvalidTextError,
        SessionExpiredError,
        DecoyUnavailableError,
        StorageError,
    ):
        app.add_exception_handler(kind, _handle)


async def _handle(request: Request, error: Exception) -> Response:
    response = _translate(request, error).response()
    statuses = getattr(request.state, "statuses", {})
    response.status_code = statuses.get(response.status_code, response.status_code)
    return response


def _translate(request: Request, error: Exception) -> ApiError:
    match error:
        case ApiError():
            return error
        case HTTPException():
            code = Code.METHOD_NOT_ALLOWED if error.status_code == 405 else Code.NOT_FOUND
            return ApiError(code, f"{code.meaning}. See /docs.", headers=error.headers)
        case InvalidTextError():
            return invalid_text(error)
        case SessionExpiredError():
            return ApiError(Code.SESSION_EXPIRED, f"{error} Start a new one.")
        case DecoyUnavailableError():
            details = {
                "service": "llm",
                "retry_recommended": True,
                "retry_after_seconds": error.retry_after_seconds,
            }
            return _retry_later(Code.LLM_API_ERROR, details)
    context = {"request_id": request.state.request_id, "reason": str(error)}
    logger.error("database unavailable", extra=context)
    return _retry_later(Code.SERVICE_UNAVAILABLE, {"retry_after_seconds": _STORAGE_RETRY_SECONDS})


def _retry_later(code: Code, details: dict[str, Any]) -> ApiError:
    headers = {"Retry-After": str(details["retry_after_seconds"])}
    return ApiError(code, f"{code.meaning}. Try again shortly.", details, headers=headers)
