"""The honeypot routes: engage, session and batch."""

import uuid
from contextlib import suppress
from functools import partial

from fastapi import APIRouter, Request
from fastapi.concurrency import run_in_threadpool

from scamshield.api.auth import caller_of
from scamshield.api.body import read_json
from scamshield.api.callbacks import reply_callback
from scamshield.api.errors import ApiError, Code, documented, invalid_text
from scamshield.api.middleware import elapsed_ms
from scamshield.api.openapi import json_body
from scamshield.api.requests import (
    BatchMessage,
    BatchRequest,
    EngageRequest,
    is_session_id,
    row_id,
    validate,
)
from scamshield.api.responses import (
    BatchFailure,
    BatchResponse,
    BatchVerdict,
    NotScamResponse,
    RowError,
    ScamDetectedResponse,
    SessionResponse,
)
from scamshield.api.services import services_of
from scamshield.api.views import batch_view, session_view, turn_view
from scamshield.detection import InvalidTextError, analyze
from scamshield.honeypot import SessionNotFoundError, TurnRequest

MAX_ENGAGE_BYTES = 1 << 20
# Room for a full batch even when every character is written as a pair of \u escapes.
MAX_BATCH_BYTES = 8 << 20

_BODY_ERRORS = (Code.INVALID_REQUEST, Code.VALIDATION_ERROR, Code.PAYLOAD_TOO_LARGE)

router = APIRouter(prefix="/honeypot", tags=["honeypot"])


@router.post(
    "/engage",
    operation_id="engageHoneypot",
    openapi_extra=json_body(EngageRequest),
    responses=documented(
        *_BODY_ERRORS,
        Code.MESSAGE_TOO_LONG,
        Code.INVALID_SESSION_ID,
        Code.INVALID_LANGUAGE,
        Code.SESSION_EXPIRED,
        Code.LLM_API_ERROR,
        Code.SERVICE_UNAVAILABLE,
    ),
)
async def engage(request: Request) -> ScamDetectedResponse | NotScamResponse:
    """Judge a message and store it. If the conversation is a scam, the decoy answers."""
    services = services_of(request)
    body = validate(EngageRequest, await read_json(request, MAX_ENGAGE_BYTES))
    url, outgoing = body.mock_scammer_callback, None
    if url and not services.address_guard.refuses_outright(str(url.host)):
        outgoing = partial(reply_callback, str(url))
    session_id = body.session_id or str(uuid.uuid4())
    turn = await services.engager.engage(
        TurnRequest(caller_of(request), body.incoming(), session_id, outgoing)
    )
    view = turn_view(turn, detection_model=services.detection_model, elapsed_ms=elapsed_ms(request))
    if url and isinstance(view, ScamDetectedResponse):
        view.callback = "queued" if outgoing else "refused"
    return view


@router.get(
    "/session/{session_id}",
    operation_id="getSession",
    responses=documented(Code.SESSION_NOT_FOUND, Code.SESSION_EXPIRED, Code.SERVICE_UNAVAILABLE),
)
async def session(request: Request, session_id: str) -> SessionResponse:
    """Return a conversation and the identifiers found in it."""
    if is_session_id(session_id):
        find = services_of(request).honeypot.session
        with suppress(SessionNotFoundError):
            return session_view(
                await run_in_threadpool(find, caller_of(request), session_id.lower())
            )
    raise ApiError(Code.SESSION_NOT_FOUND, "There is no such session.", session_id=session_id)


@router.post(
    "/batch",
    operation_id="analyzeBatch",
    openapi_extra=json_body(BatchRequest),
    responses=documented(*_BODY_ERRORS),
)
async def batch(request: Request) -> BatchResponse:
    """Judge up to 100 messages. Nothing is stored or answered, and a bad one fails alone."""
    body = validate(BatchRequest, await read_json(request, MAX_BATCH_BYTES))
    results = await run_in_threadpool(lambda: [_judge(row) for row in body.messages])
    failed = sum(isinstance(result, BatchFailure) for result in results)
    return BatchResponse(
        processed=len(results) - failed,
        failed=failed,
        results=results,
        processing_time_ms=elapsed_ms(request),
    )


def _judge(row: object) -> BatchVerdict | BatchFailure:
    try:
        message = validate(BatchMessage, row).incoming()
        analysis = analyze(message.text, sender=message.sender, language=message.language)
    except InvalidTextError as error:
        fault = invalid_text(error).body
    except ApiError as error:
        fault = error.body
    else:
        return batch_view(row_id(row), analysis)
    return BatchFailure(id=row_id(row), error=RowError.model_validate(fault))
