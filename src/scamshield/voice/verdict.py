"""Decide whether a recording is of a person, and when to decline to say."""

import logging
import math
from dataclasses import dataclass
from enum import StrEnum
from typing import TYPE_CHECKING

from scamshield.audio import MAX_SECONDS, SAMPLE_RATE, Samples, describe_sound, find_speech
from scamshield.pretrained import ModelUnavailableError
from scamshield.voice import wording
from scamshield.voice.forensics import ForensicMetrics, Measurement, place, summarise
from scamshield.voice.loading import VoiceModel

if TYPE_CHECKING:
    from scamshield.voice.detector import Detector, VoiceScore

logger = logging.getLogger(__name__)

MIN_SPEECH_SECONDS = 1.0
_MIN_SCORED_SECONDS = 0.25
# The detector has been wrong too often on unfamiliar voices for any answer to claim certainty.
_MAX_CONFIDENCE = 0.99


class Classification(StrEnum):
    """Who is speaking."""

    AI_GENERATED = "AI_GENERATED"
    HUMAN = "HUMAN"
    UNCERTAIN = "UNCERTAIN"


class Doubt(StrEnum):
    """Why a verdict cannot be relied on."""

    NO_SPEECH = "no_speech"
    TOO_LITTLE_SPEECH = "too_little_speech"
    BORDERLINE = "borderline"
    MODEL_LOADING = "model_loading"
    MODEL_FAILED = "model_failed"


@dataclass(frozen=True, slots=True)
class VoiceVerdict:
    """The answer for one recording. `p_synthetic` is None if the detector scored nothing."""

    classification: Classification
    confidence: float
    p_synthetic: float | None
    doubt: Doubt | None
    explanation: str
    recommended_action: str | None
    forensic_metrics: ForensicMetrics
    measurements: tuple[Measurement, ...]
    window_scores: tuple[float, ...]
    audio_seconds: float
    speech_seconds: float
    model: str | None


@dataclass(frozen=True, slots=True)
class _Finding:
    doubt: Doubt | None
    account: str
    speech_seconds: float = 0.0
    score: "VoiceScore | None" = None
    measurements: tuple[Measurement, ...] = ()
    model: str | None = None


def check_voice(
    samples: Samples,
    model: VoiceModel,
    *,
    abstain: bool = True,
    patience_seconds: float | None = None,
) -> VoiceVerdict:
    """Judge decoded audio. Without `abstain` the answer is never `UNCERTAIN`.

    A model that fails, or is still loading when `patience_seconds` run out, gives a verdict
    with that `doubt` and no exception.
    """
    try:
        finding = _examine(samples, model, patience_seconds)
    except ModelUnavailableError as error:
        logger.error("voice model unavailable", extra={"reason": str(error)})
        finding = _Finding(Doubt.MODEL_FAILED, wording.MODEL_FAILED)
    p_synthetic = finding.score.p_synthetic if finding.score else None
    sentences = [finding.account]
    if finding.doubt and abstain:
        classification, confidence = Classification.UNCERTAIN, 0.5
    else:
        classification, confidence = _likelier(p_synthetic)
        if finding.doubt:
            sentences.append(wording.forced(was_scored=p_synthetic is not None))
    if len(samples) >= MAX_SECONDS * SAMPLE_RATE:
        sentences.append(wording.only_the_start(len(samples) / SAMPLE_RATE))
    windows = finding.score.window_scores if finding.score else ()
    is_human = classification is Classification.HUMAN and not finding.doubt
    return VoiceVerdict(
        classification=classification,
        confidence=round(confidence, 2),
        p_synthetic=None if p_synthetic is None else round(p_synthetic, 4),
        doubt=finding.doubt,
        explanation=" ".join([*sentences, wording.measured(finding.measurements)]),
        recommended_action=None if is_human else wording.CAUTION,
        forensic_metrics=summarise(finding.measurements),
        measurements=finding.measurements,
        window_scores=tuple(round(score, 4) for score in windows),
        audio_seconds=round(len(samples) / SAMPLE_RATE, 2),
        speech_seconds=round(finding.speech_seconds, 2),
        model=finding.model,
    )


def _examine(samples: Samples, model: VoiceModel, patience_seconds: float | None) -> _Finding:
    speech = find_speech(samples)
    seconds = speech.seconds
    if seconds < _MIN_SCORED_SECONDS:
        account = wording.no_speech(len(samples) / SAMPLE_RATE, describe_sound(samples))
        return _Finding(Doubt.NO_SPEECH, account)
    if model.load(patience_seconds) == "loading":
        return _Finding(Doubt.MODEL_LOADING, wording.MODEL_LOADING, seconds)
    detector = model.detector
    if detector is None or (score := _score(detector, speech.samples)) is None:
        return _Finding(Doubt.MODEL_FAILED, wording.MODEL_FAILED, seconds)
    low, high = detector.uncertain_band
    doubt, account = None, wording.scored(score, seconds, detector.uncertain_band)
    if seconds < MIN_SPEECH_SECONDS:
        doubt, account = Doubt.TOO_LITTLE_SPEECH, wording.too_little(seconds, MIN_SPEECH_SECONDS)
    elif low < score.p_synthetic < high:
        doubt = Doubt.BORDERLINE
    return _Finding(doubt, account, seconds, score, place(speech.samples), detector.name)


def _score(detector: "Detector", speech: Samples) -> "VoiceScore | None":
    try:
        score = detector.score(speech)
    except Exception:
        # ONNX Runtime's errors share no base class.
        logger.exception("voice model failed")
        return None
    if not all(map(math.isfinite, (score.p_synthetic, *score.window_scores))):
        logger.error("voice model failed", extra={"reason": "its score is not a number"})
        return None
    return score


def _likelier(p_synthetic: float | None) -> tuple[Classification, float]:
    if p_synthetic is None:
        # With no evidence at all, nobody is accused.
        return Classification.HUMAN, 0.5
    label = Classification.AI_GENERATED if p_synthetic > 0.5 else Classification.HUMAN
    return label, min(max(p_synthetic, 1 - p_synthetic), _MAX_CONFIDENCE)
