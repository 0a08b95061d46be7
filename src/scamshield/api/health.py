"""The health check."""

import asyncio
import time

from fastapi import APIRouter, Request, Response

from scamshield._version import __version__
from scamshield.api.responses import Backends, Dependencies, HealthResponse
from scamshield.api.services import services_of

router = APIRouter(tags=["health"])


@router.get(
    "/health",
    operation_id="healthCheck",
    responses={503: {"model": HealthResponse, "description": "The database does not answer."}},
)
async def health(request: Request, response: Response) -> HealthResponse:
    """Say whether the server can do its work, and what it runs on."""
    services = services_of(request)
    # Not the routes' thread pool, where the check would queue behind every waiting turn.
    reachable = await asyncio.to_thread(services.store.is_reachable)
    if not reachable:
        response.status_code = 503
    llm = await asyncio.to_thread(services.llm.health) if services.llm else None
    llm_problem = llm.problem if llm else ""
    on_postgres = services.store.backend == "postgresql"
    return HealthResponse(
        status="unhealthy" if not reachable else "degraded" if llm_problem else "healthy",
        version=__version__,
        timestamp=services.clock(),
        dependencies=Dependencies(
            groq_api="online" if llm and llm.online else "offline",
            postgres="online" if on_postgres and reachable else "offline",
            redis="offline",
            models_loaded=bool(services.detection_model),
        ),
        backends=Backends(
            database=services.store.backend,
            rate_limits="memory" if services.settings.rate_limits == "on" else "off",
            detection=services.detection_model,
            decoy=services.honeypot.decoy.name,
            llm_problem=llm_problem or None,
        ),
        uptime_seconds=int(time.monotonic() - services.started),
    )
