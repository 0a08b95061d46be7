"""Judge a call's voice a few seconds at a time, at a cost that does not grow with the call."""

import math
from dataclasses import dataclass, replace
from statistics import fmean

import numpy as np

from scamshield.audio import SAMPLE_RATE, Samples, find_speech
from scamshield.pretrained import ModelUnavailableError
from scamshield.voice import Classification, Doubt, VoiceModel, check_voice

WINDOW_SECONDS = 3
#: The verdict averages this many windows, so it follows a call that is handed to another voice.
WINDOWS = 4
#: Once there are that many, this much speech goes unscored between one window and the next.
REST_SECONDS = 12

_WINDOW_SAMPLES = WINDOW_SECONDS * SAMPLE_RATE
# The detector has been wrong too often on unfamiliar voices for any answer to claim certainty.
_MAX_CONFIDENCE = 0.99
_LEAST_PROBABILITY = 1e-4


@dataclass(frozen=True, slots=True)
class VoiceState:
    """The latest windows' scores, as log-odds, and what they come to. It holds no audio."""

    scores: tuple[float, ...] = ()
    classification: Classification = Classification.UNCERTAIN
    authenticity_score: float | None = None
    failed: bool = False

    @property
    def p_synthetic(self) -> float | None:
        """The probability that the voice is synthetic, once a window has been scored."""
        return 1 / (1 + math.exp(-fmean(self.scores))) if self.scores else None

    @property
    def confidence(self) -> float:
        """The probability of the classification: 0.5 for a borderline voice, 0 for none."""
        if (p_synthetic := self.p_synthetic) is None:
            return 0.0
        if self.classification is Classification.UNCERTAIN:
            return 0.5
        return round(min(max(p_synthetic, 1 - p_synthetic), _MAX_CONFIDENCE), 2)


class VoiceListener:
    """Gathers one call's speech into windows. It keeps less than one window between chunks."""

    def __init__(self, model: VoiceModel, patience_seconds: float | None) -> None:
        self._model = model
        self._patience_seconds = patience_seconds
        self._speech: Samples = np.zeros(0, np.float32)
        self._rest_samples = 0

    def hear(self, state: VoiceState, samples: Samples) -> tuple[VoiceState, bool]:
        """Return the verdict with this chunk heard, and whether the chunk held speech."""
        try:
            speech = find_speech(samples).samples
        except ModelUnavailableError:
            return replace(state, failed=True), bool(samples.any())
        has_speech = len(speech) > 0
        while len(speech):
            skipped = min(self._rest_samples, len(speech))
            self._rest_samples -= skipped
            end = skipped + _WINDOW_SAMPLES - len(self._speech)
            self._speech, speech = np.concatenate([self._speech, speech[skipped:end]]), speech[end:]
            if len(self._speech) == _WINDOW_SAMPLES:
                state = self._score(state)
        return state, has_speech

    def finish(self, state: VoiceState) -> VoiceState:
        """Judge a call that ended before its first window was full, if it said enough."""
        return self._score(state) if len(self._speech) and not state.scores else state

    def _score(self, state: VoiceState) -> VoiceState:
        window, self._speech = self._speech, np.zeros(0, np.float32)
        verdict = check_voice(window, self._model, patience_seconds=self._patience_seconds)
        if verdict.doubt is Doubt.MODEL_FAILED:
            return replace(state, failed=True)
        detector = self._model.detector
        if not detector or verdict.p_synthetic is None or verdict.doubt is Doubt.TOO_LITTLE_SPEECH:
            return state
        scores = (*state.scores, _log_odds(verdict.p_synthetic))[-WINDOWS:]
        if len(scores) == WINDOWS:
            self._rest_samples = REST_SECONDS * SAMPLE_RATE
        low, high = map(_log_odds, detector.uncertain_band)
        classification = Classification.UNCERTAIN
        if not low < (mean := fmean(scores)) < high:
            classification = Classification.HUMAN if mean <= low else Classification.AI_GENERATED
        return VoiceState(scores, classification, verdict.forensic_metrics.authenticity_score)


def _log_odds(probability: float) -> float:
    bounded = min(max(probability, _LEAST_PROBABILITY), 1 - _LEAST_PROBABILITY)
    return math.log(bounded / (1 - bounded))
