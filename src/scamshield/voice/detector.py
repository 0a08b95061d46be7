"""The trained detector: speech in, the probability that it is synthetic out."""

from dataclasses import dataclass
from importlib.resources import files

import numpy as np
from numpy.typing import NDArray

from scamshield.pretrained import ModelUnavailableError
from scamshield.voice.encoder import Encoder, load_encoder
from scamshield.voice.mel import SAMPLE_RATE

__all__ = ["Detector", "ModelUnavailableError", "VoiceScore", "load_detector"]

_WINDOW_SAMPLES = 3 * SAMPLE_RATE
_MOST_WINDOWS = 6


@dataclass(frozen=True)
class VoiceScore:
    """The probability that a clip is synthetic, and the same for each window that was scored."""

    p_synthetic: float
    window_scores: tuple[float, ...]


class Detector:
    """Scores speech. Safe to share between threads."""

    def __init__(self, encoder: Encoder, weights: NDArray[np.float32], bias: float) -> None:
        self.name = "whisper-base-probe"
        self.uncertain_band = (0.35, 0.75)
        self._encoder = encoder
        self._weights = weights
        self._bias = bias

    def score(self, speech: NDArray[np.float32]) -> VoiceScore:
        """Score 16 kHz mono speech that has had its long silences removed."""
        count = min(-(-len(speech) // _WINDOW_SAMPLES), _MOST_WINDOWS)
        starts = np.linspace(0, max(len(speech) - _WINDOW_SAMPLES, 0), count).astype(int)
        logits = []
        for start in starts:
            frames = self._encoder(speech[start : start + _WINDOW_SAMPLES])[2:]
            pooled = np.concatenate([frames.mean(axis=1), frames.std(axis=1)]).ravel()
            logits.append(float((pooled * self._weights).sum()) + self._bias)
        return VoiceScore(_sigmoid(float(np.mean(logits))), tuple(map(_sigmoid, logits)))


def load_detector() -> Detector:
    """Load the detector, downloading its backbone on first use.

    Raises `ModelUnavailableError` with the cause.
    """
    with (files(__package__) / "data" / "detector.npz").open("rb") as file, np.load(file) as head:
        weights, bias = head["weights"], float(head["bias"])
    return Detector(load_encoder("openai/whisper-base", 3), weights, bias)


def _sigmoid(logit: float) -> float:
    return float(0.5 + 0.5 * np.tanh(logit / 2))
