"""Reading a JSON body within limits.

FastAPI would buffer and parse a body of any size before the key is checked, so routes call
`read_json` themselves.
"""

import json
from typing import Any, NoReturn

from fastapi import Request
from starlette.requests import ClientDisconnect

from scamshield.api.errors import ApiError, Code

MAX_DEPTH = 32


async def read_json(
    request: Request, max_bytes: int, *, max_values: int | None = None
) -> dict[str, Any]:
    """Return the body, which must be a JSON object of at most `max_bytes`.

    `max_values` suits a large body with no prose: parsing millions of tiny values is slow.
    """
    media_type = request.headers.get("content-type", "").partition(";")[0].strip().lower()
    # A web page can post any other type to a server on loopback without asking it first.
    if media_type != "application/json":
        raise _invalid("Send the body with 'Content-Type: application/json'.")
    return parse_json(await _read(request, max_bytes), max_values)


def parse_json(body: bytes | bytearray, max_values: int | None = None) -> dict[str, Any]:
    """Return the JSON object that `body` holds."""
    if max_values is not None and body.count(b",") >= max_values:
        raise _invalid(f"The body holds more than {max_values} values.")
    try:
        document = json.loads(body, parse_constant=_refuse_constant)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise _invalid(f"The body is not valid JSON: {error.msg} ({place}).") from None
    except UnicodeDecodeError:
        raise _invalid("The body is not valid UTF-8.") from None
    except ValueError:
        raise _invalid("The body holds a number that cannot be read.") from None
    except RecursionError:
        raise _too_deep() from None
    if not isinstance(document, dict):
        raise _invalid("The body must be a JSON object.")
    _check_depth(document)
    return document


async def _read(request: Request, max_bytes: int) -> bytearray:
    declared = request.headers.get("content-length", "")
    if declared.isdecimal() and int(declared) > max_bytes:
        raise _too_large(max_bytes)
    body = bytearray()
    try:
        async for chunk in request.stream():
            if len(body) + len(chunk) > max_bytes:
                raise _too_large(max_bytes)
            body += chunk
    except ClientDisconnect:
        raise _invalid("The connection closed before the body ended.") from None
    return body


def _check_depth(document: dict[str, Any]) -> None:
    level: list[Any] = [document]
    for _ in range(MAX_DEPTH):
        level = [
            child
            for parent in level
            for child in (parent.values() if isinstance(parent, dict) else parent)
            if isinstance(child, dict | list)
        ]
        if not level:
            return
    raise _too_deep()


def _refuse_constant(name: str) -> NoReturn:
    raise _invalid(f"The body is not valid JSON: {name} is not a number.")


def _invalid(message: str) -> ApiError:
    return ApiError(Code.INVALID_REQUEST, message)


def _too_deep() -> ApiError:
    return _invalid(f"The body is nested more than {MAX_DEPTH} levels deep.")


def _too_large(max_bytes: int) -> ApiError:
    message = f"The body is larger than {max_bytes} bytes."
    return ApiError(Code.PAYLOAD_TOO_LARGE, message, {"max_bytes": max_bytes})
