"""The live-call routes, which the contract serves under two prefixes."""

from typing import Annotated

from fastapi import APIRouter, Depends, Query, Request
from pydantic import WithJsonSchema

from scamshield.api.auth import caller_of
from scamshield.api.body import read_json
from scamshield.api.call_bodies import (
    AlertsResponse,
    ChunkRequest,
    RetentionResponse,
    StartRequest,
    StartResponse,
)
from scamshield.api.call_errors import CallError, CallRoute, documented
from scamshield.api.call_requests import (
    call_language,
    read_upload,
    require_call_key,
    upload_bytes,
    validate,
)
from scamshield.api.call_sockets import hide_socket_logs
from scamshield.api.call_stream import CallStreams
from scamshield.api.call_updates import UpdateResponse
from scamshield.api.openapi import json_body
from scamshield.api.rate_limit import RateLimit
from scamshield.api.services import services_of
from scamshield.api.telephony import Telephony
from scamshield.audio.asr import Options
from scamshield.calls.models import Models
from scamshield.calls.service import Calls
from scamshield.calls.state import MAX_ALERTS
from scamshield.calls.store import MemoryCallStore
from scamshield.calls.summary import CallSummary
from scamshield.honeypot import Clock
from scamshield.settings import Settings

PREFIXES = ("/v1", "/api/voice-detection/v1")
# One gateway's address can carry 100 calls that each send a chunk every second.
LIMITS = "6000/minute"
# Enough to load models that are on disk. During a download, later chunks do not wait.
PATIENCE_SECONDS = 20.0

_MAX_START_BYTES = 4 << 10
_CHUNK_STATUSES = (400, 404, 408, 409, 422, 503)
# Read as text, because the contract answers a bad limit with 400 and FastAPI would give 422.
_Limit = Annotated[
    str, WithJsonSchema({"type": "integer", "minimum": 1, "maximum": MAX_ALERTS}), Query()
]


def make_calls(settings: Settings, clock: Clock) -> Calls:
    """Return a server's calls. No model is loaded until audio arrives."""
    models = Models(Options.from_settings(settings), patience_seconds=PATIENCE_SECONDS)
    return Calls(MemoryCallStore(clock), models, clock, settings.max_calls)


def call_routes(settings: Settings) -> APIRouter:
    """Return the HTTP routes and the WebSockets."""
    hide_socket_logs()
    limit = RateLimit(LIMITS) if settings.rate_limits == "on" else None
    streams, telephony = CallStreams(limit), Telephony(limit)
    # The limit comes before the key, so that it slows down the guessing of keys too.
    guards = [*([Depends(limit)] if limit else []), Depends(require_call_key)]
    router = APIRouter(route_class=CallRoute, tags=["calls"])
    for prefix in PREFIXES:
        for method, path, endpoint, body, statuses in (
            ("POST", "/session/start", start_call, StartRequest, (400, 422, 503)),
            ("POST", "/session/{session_id}/chunk", send_chunk, ChunkRequest, _CHUNK_STATUSES),
            ("GET", "/session/{session_id}/summary", call_summary, None, (404,)),
            ("GET", "/session/{session_id}/alerts", call_alerts, None, (400, 404)),
            ("POST", "/session/{session_id}/end", end_call, None, (404,)),
            ("GET", "/privacy/retention-policy", retention_policy, None, ()),
        ):
            first, *rest = endpoint.__name__.split("_")
            name = first + "".join(map(str.title, rest))
            router.add_api_route(
                prefix + path,
                endpoint,
                methods=[method],
                operation_id=name if prefix == PREFIXES[0] else name + "Prefixed",
                dependencies=guards,
                openapi_extra=json_body(body) if body else None,
                responses=documented(*sorted((401, 429, 500, *statuses))),
            )
        router.add_api_websocket_route(prefix + "/session/{session_id}/stream", streams.stream_call)
        router.add_api_websocket_route(prefix + "/telephony/twilio", telephony.twilio_stream)
        router.add_api_websocket_route(prefix + "/telephony/exotel", telephony.exotel_stream)
    return router


async def start_call(request: Request) -> StartResponse:
    """Open a call, unless the server could not keep up with it."""
    body = validate(StartRequest, await read_json(request, _MAX_START_BYTES))
    calls = services_of(request).calls
    return StartResponse.of(await calls.start(caller_of(request), call_language(body.language)))


async def send_chunk(request: Request, session_id: str) -> UpdateResponse:
    """Analyse the next second or two of a call, as audio or as text."""
    services, caller = services_of(request), caller_of(request)
    await services.calls.find_active(session_id, caller)
    # The place is taken before the body is read, so that waiting uploads cannot fill the memory.
    with services.audio_queue.place(upload_bytes(request)):
        body = await read_upload(request, ChunkRequest)
        update = await services.calls.feed(session_id, caller, body.chunk(), body.spoken())
    return UpdateResponse.of(update)


async def call_summary(request: Request, session_id: str) -> CallSummary:
    """Sum up a call so far."""
    return CallSummary.of(await services_of(request).calls.find(session_id, caller_of(request)))


async def call_alerts(request: Request, session_id: str, limit: _Limit = "20") -> AlertsResponse:
    """List a call's latest alerts, oldest first."""
    if not (limit.isdecimal() and len(limit) < 10 and 1 <= int(limit) <= MAX_ALERTS):
        raise CallError(400, f"limit must be a whole number from 1 to {MAX_ALERTS}.")
    call = await services_of(request).calls.find(session_id, caller_of(request))
    return AlertsResponse.of(call, int(limit))


async def end_call(request: Request, session_id: str) -> CallSummary:
    """Hear a call's last words, forget its audio and sum it up."""
    call, _ = await services_of(request).calls.end(session_id, caller_of(request))
    return CallSummary.of(call)


async def retention_policy(request: Request) -> RetentionResponse:
    """Say what is kept of a call, for how long, and what leaves this server."""
    return RetentionResponse.of(services_of(request).settings)
