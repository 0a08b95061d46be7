"""The Sentinel routes: analyze, and the admin's reset and metrics."""

import time

from fastapi import APIRouter, Request
from fastapi.concurrency import run_in_threadpool

from scamshield.api.auth import caller_of
from scamshield.api.body import read_json
from scamshield.api.errors import SENTINEL_STATUSES, Code, documented
from scamshield.api.openapi import json_body
from scamshield.api.requests import validate_plainly
from scamshield.api.sentinel_bodies import (
    MetricsResponse,
    ResetRequest,
    ResetResponse,
    SentinelRequest,
    SentinelResponse,
)
from scamshield.api.services import services_of
from scamshield.honeypot import IDLE_LIMIT

MAX_BODY_BYTES = 1 << 20

_BODY_ERRORS = (Code.INVALID_REQUEST, Code.VALIDATION_ERROR, Code.PAYLOAD_TOO_LARGE)

router = APIRouter(prefix="/guvi", tags=["sentinel"])
admin_router = APIRouter(prefix="/v1/admin", tags=["admin"])


@router.post(
    "/analyze",
    operation_id="analyzeSentinel",
    openapi_extra=json_body(SentinelRequest),
    responses=documented(
        *_BODY_ERRORS, Code.INTERNAL_ERROR, Code.LLM_API_ERROR, statuses=SENTINEL_STATUSES
    ),
)
async def analyze(request: Request) -> SentinelResponse:
    """Judge a message, store it and answer it, whether or not it is a scam."""
    services = services_of(request)
    body = validate_plainly(SentinelRequest, await read_json(request, MAX_BODY_BYTES))
    answer = await run_in_threadpool(services.sentinel.answer, caller_of(request), body.exchange())
    return SentinelResponse(reply=answer.reply, **dict(answer.result))


@admin_router.post(
    "/reset",
    operation_id="resetSession",
    openapi_extra=json_body(ResetRequest),
    responses=documented(*_BODY_ERRORS, statuses=SENTINEL_STATUSES),
)
async def reset(request: Request) -> ResetResponse:
    """Make a session id start afresh, whoever used it. The old record is kept as evidence."""
    body = validate_plainly(ResetRequest, await read_json(request, MAX_BODY_BYTES))
    count = await run_in_threadpool(services_of(request).store.retire_all, body.session_id)
    return ResetResponse(session_id=body.session_id, sessions_reset=count)


@admin_router.get("/metrics", operation_id="getMetrics")
def metrics(request: Request) -> MetricsResponse:
    """Count sessions, scams and undelivered callbacks."""
    services = services_of(request)
    active, scams = services.store.census(services.clock() - IDLE_LIMIT)
    pending, failed = services.store.outbox.backlog()
    return MetricsResponse(
        uptime=int(time.monotonic() - services.started),
        active_sessions=active,
        threats_blocked=scams,
        callbacks_pending=pending,
        callbacks_failed=failed,
    )
