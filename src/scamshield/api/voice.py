"""The one-shot voice check, and the health check that goes with it."""

import asyncio
from typing import Literal, Self

from fastapi import APIRouter, Depends, Request
from pydantic import BaseModel, ConfigDict, Field

from scamshield.api.call_errors import CallRoute, documented
from scamshield.api.call_requests import (
    VoiceRequest,
    call_language,
    read_upload,
    require_call_key,
    upload_bytes,
)
from scamshield.api.openapi import json_body
from scamshield.api.rate_limit import RateLimit
from scamshield.api.services import services_of
from scamshield.calls.state import CallLanguage
from scamshield.settings import Settings
from scamshield.voice import (
    Classification,
    Doubt,
    ForensicMetrics,
    Measurement,
    ModelStatus,
    VoiceVerdict,
    check_voice,
)

LIMITS = "1000/minute"
# Both are enough to load a model that is on disk. Clients give up on a check after 30 s.
CHECK_PATIENCE_SECONDS = 20.0
HEALTH_PATIENCE_SECONDS = 5.0


class VoiceResponse(BaseModel):
    """Whether the voice is synthetic, and how far to trust that."""

    model_config = ConfigDict(protected_namespaces=())

    status: Literal["success"] = "success"
    language: CallLanguage
    classification: Classification
    confidence: float = Field(
        serialization_alias="confidenceScore", description="In the classification given; 0.5 to 1."
    )
    explanation: str
    forensic_metrics: ForensicMetrics
    model_uncertain: bool = Field(serialization_alias="modelUncertain")
    recommended_action: str | None = Field(serialization_alias="recommendedAction")
    p_synthetic: float | None = Field(description="Null if the detector scored nothing.")
    doubt: Doubt | None = Field(description="Why `modelUncertain` is true.")
    window_scores: tuple[float, ...] = Field(description="`p_synthetic` for each part scored.")
    measurements: tuple[Measurement, ...] = Field(description="What the metrics are made from.")
    audio_seconds: float
    speech_seconds: float
    model: str | None

    @classmethod
    def of(cls, verdict: VoiceVerdict, language: CallLanguage) -> Self:
        """Return a verdict as the contract shows it."""
        fields = {name: getattr(verdict, name) for name in verdict.__dataclass_fields__}
        return cls(language=language, model_uncertain=verdict.doubt is not None, **fields)


class VoiceHealthResponse(BaseModel):
    """Whether voices can be judged."""

    model_config = ConfigDict(protected_namespaces=())

    status: Literal["healthy", "degraded"]
    model_loaded: bool
    model_status: ModelStatus


def voice_routes(settings: Settings) -> APIRouter:
    """Return `/health` and `/api/voice-detection`."""
    # The limit comes before the key, so that it slows down the guessing of keys too.
    limits = [Depends(RateLimit(LIMITS))] if settings.rate_limits == "on" else []
    router = APIRouter(route_class=CallRoute, tags=["voice"])
    router.add_api_route("/health", voice_health, operation_id="voiceHealth")
    router.add_api_route(
        "/api/voice-detection",
        detect_voice,
        methods=["POST"],
        operation_id="detectVoice",
        dependencies=[*limits, Depends(require_call_key)],
        openapi_extra=json_body(VoiceRequest),
        responses=documented(400, 401, 408, 422, 429, 500, 503),
    )
    return router


async def voice_health(request: Request) -> VoiceHealthResponse:
    """Say whether the voice model is ready. The first call starts to load it."""
    status = await asyncio.to_thread(services_of(request).voice.load, HEALTH_PATIENCE_SECONDS)
    is_ready = status == "ready"
    return VoiceHealthResponse(
        status="healthy" if is_ready else "degraded", model_loaded=is_ready, model_status=status
    )


async def detect_voice(request: Request) -> VoiceResponse:
    """Say whether a recorded voice is a person's or a machine's. The audio is not stored."""
    services = services_of(request)
    # The place is taken before the body is read, so that waiting uploads cannot fill the memory.
    with services.audio_queue.place(upload_bytes(request)):
        body = await read_upload(request, VoiceRequest)
        language = call_language(body.language)
        verdict = await services.audio_queue.run(
            lambda: check_voice(
                body.samples(),
                services.voice,
                abstain=services.settings.voice_abstain,
                patience_seconds=CHECK_PATIENCE_SECONDS,
            )
        )
    return VoiceResponse.of(verdict, language)
