"""Puts the application together."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import APIRouter, Depends, FastAPI
from fastapi.responses import RedirectResponse
from fastapi_offline import FastAPIOffline

from scamshield._version import __version__
from scamshield.api import callbacks, health, honeypot, sentinel
from scamshield.api.auth import require_admin_key, require_honeypot_key, require_key
from scamshield.api.call_alerts import CallWebhook
from scamshield.api.calls import call_routes, make_calls
from scamshield.api.engager import Engager
from scamshield.api.errors import Code, add_error_handlers, documented, use_sentinel_statuses
from scamshield.api.middleware import RequestMiddleware
from scamshield.api.openapi import serve_openapi
from scamshield.api.rate_limit import RateLimit
from scamshield.api.services import Services
from scamshield.api.voice import voice_routes
from scamshield.detection import model_name
from scamshield.honeypot import Clock, Decoy, Honeypot, utc_now
from scamshield.honeypot.decoy import make_decoy, open_llm
from scamshield.keys import Keyring
from scamshield.outbox import AddressGuard, Dispatcher, Resolver, resolve
from scamshield.sentinel import Sentinel
from scamshield.settings import Settings, load_settings
from scamshield.storage import Store

_HONEYPOT_LIMITS = "100/minute; 1000/hour"
_SENTINEL_LIMITS = "60/minute"


def create_app(
    settings: Settings | None = None,
    *,
    clock: Clock = utc_now,
    decoy: Decoy | None = None,
    resolver: Resolver = resolve,
) -> FastAPI:
    """Load the model, open the store and return the application."""
    settings = settings or load_settings()
    detection_model, keyring, store = model_name(), Keyring(settings), Store(settings)
    llm = None if decoy else open_llm(settings)
    decoy_waits = bool(decoy or llm)
    decoy = decoy or make_decoy(llm)
    core = Honeypot(
        store, decoy=decoy, clock=clock, stop_on_intelligence=settings.stop_on_intelligence
    )
    callback_url = settings.callback_url.get_secret_value() if settings.callback_url else None
    guard = AddressGuard(settings.callback_allow_hosts, resolver)
    dispatcher = Dispatcher(store.outbox, callbacks.senders(settings, clock, guard), clock)
    calls, call_webhook = make_calls(settings, clock), CallWebhook(settings, clock)

    @asynccontextmanager
    async def lifespan(_app: FastAPI) -> AsyncIterator[None]:
        async with calls.running(), call_webhook.running(), dispatcher.running():
            yield
        store.close()
        if llm:
            llm.close()

    # This FastAPI serves Swagger UI itself, so the page loads nothing from other hosts.
    app = FastAPIOffline(
        title="ScamShield",
        version=__version__,
        description="Judges messages, keeps a scammer talking and collects his identifiers.",
        lifespan=lifespan,
        redoc_url=None,
        static_url="/docs/static",
        swagger_ui_parameters={"validatorUrl": None},
    )
    app.state.services = Services(
        settings=settings,
        keyring=keyring,
        store=store,
        honeypot=core,
        engager=Engager(core, store, decoy_waits=decoy_waits),
        sentinel=Sentinel(core, store, clock, callback_url),
        address_guard=guard,
        clock=clock,
        detection_model=detection_model,
        llm=llm,
        calls=calls,
        call_webhook=call_webhook,
        voice=calls.models.voice,
    )
    app.include_router(_guarded_routes(settings), prefix="/api/v1")
    app.include_router(_sentinel_routes(settings), prefix="/api")
    app.include_router(health.router, prefix="/api/v1")
    app.include_router(voice_routes(settings))
    app.include_router(call_routes(settings))
    app.add_api_route("/", _to_docs, include_in_schema=False)
    serve_openapi(app)
    add_error_handlers(app)
    app.add_middleware(RequestMiddleware)
    return app


def _guarded_routes(settings: Settings) -> APIRouter:
    # The limit comes before the key, so that it slows down the guessing of keys too.
    limits = [Depends(RateLimit(_HONEYPOT_LIMITS))] if settings.rate_limits == "on" else []
    guarded = APIRouter(
        dependencies=[*limits, Depends(require_honeypot_key)],
        responses=documented(Code.UNAUTHORIZED, Code.RATE_LIMIT_EXCEEDED, Code.INTERNAL_ERROR),
    )
    guarded.include_router(honeypot.router)
    return guarded


def _sentinel_routes(settings: Settings) -> APIRouter:
    errors = (Code.UNAUTHORIZED, Code.RATE_LIMIT_EXCEEDED, Code.INTERNAL_ERROR)
    guarded = APIRouter(
        dependencies=[Depends(use_sentinel_statuses)],
        responses=documented(*errors, Code.SERVICE_UNAVAILABLE),
    )
    # Counted apart, so that a flood of messages cannot lock the operator out.
    for router, key in ((sentinel.router, require_key), (sentinel.admin_router, require_admin_key)):
        limits = [Depends(RateLimit(_SENTINEL_LIMITS))] if settings.rate_limits == "on" else []
        guarded.include_router(router, dependencies=[*limits, Depends(key)])
    return guarded


async def _to_docs() -> RedirectResponse:
    return RedirectResponse("docs")
