"""The trained detector: speech in, the probability that it is synthetic out."""

import json
from dataclasses import dataclass
from importlib.resources import as_file, files
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from safetensors import SafetensorError, safe_open

from scamshield.audio import SAMPLE_RATE
from scamshield.pretrained import ModelUnavailableError
from scamshield.voice.encoder import load_encoder
from scamshield.voice.excitation import excitation
from scamshield.voice.head import run_head

__all__ = ["Detector", "ModelUnavailableError", "VoiceScore", "load_detector"]

_WINDOW_SAMPLES = 2 * SAMPLE_RATE
_MOST_WINDOWS = 8
_FEWEST_SAMPLES = SAMPLE_RATE // 10


@dataclass(frozen=True)
class VoiceScore:
    """The probability that a clip is synthetic, and the same for each window that was scored."""

    p_synthetic: float
    window_scores: tuple[float, ...]


class Detector:
    """Scores speech. Safe to share between threads.

    `path` is a file from `python -m training.voice`. It holds two heads, whose outputs add up to
    a window's calibrated log-odds, and names the backbone and the band in which to abstain.
    """

    def __init__(self, path: Path) -> None:
        self._heads: dict[str, dict[str, NDArray[np.float32]]] = {"encoder": {}, "excitation": {}}
        try:
            with safe_open(path, framework="numpy") as file:
                card = json.loads((file.metadata() or {})["card"])
                for key in list(file.keys()):
                    part, name = key.split("/")
                    self._heads[part][name] = file.get_tensor(key)
        except (OSError, SafetensorError, KeyError, ValueError) as error:
            raise ModelUnavailableError(f"{path} is not a voice detector: {error}") from error
        low, high = card["uncertain_band"]
        self.name: str = card["name"]
        self.uncertain_band: tuple[float, float] = (low, high)
        self._encoder = load_encoder(card["backbone"], card["layers"])

    def score(self, speech: NDArray[np.float32]) -> VoiceScore:
        """Score 16 kHz mono speech that has had its long silences removed."""
        if speech.ndim != 1 or len(speech) < _FEWEST_SAMPLES:
            raise ValueError("the detector needs at least 0.1 s of mono speech")
        log_odds = [self._log_odds(window) for window in windows(speech)]
        return VoiceScore(_sigmoid(float(np.mean(log_odds))), tuple(map(_sigmoid, log_odds)))

    def _log_odds(self, window: NDArray[np.float32]) -> float:
        frames = {"encoder": self._encoder(window)[-1], "excitation": excitation(window)}
        return sum(run_head(weights, frames[part]) for part, weights in self._heads.items())


def load_detector(path: Path | None = None) -> Detector:
    """Load the shipped detector, or the one at `path`, downloading its backbone on first use.

    Raises `ModelUnavailableError` with the cause.
    """
    with as_file(files("scamshield.voice") / "data" / "detector.safetensors") as shipped:
        return Detector(path or shipped)


def windows(speech: NDArray[np.float32]) -> list[NDArray[np.float32]]:
    """Cut speech into equal windows of about 2 s. Of a long clip, keep a few, evenly spread."""
    count = max(round(len(speech) / _WINDOW_SAMPLES), 1)
    parts = np.array_split(speech, count)
    kept = np.linspace(0, count - 1, min(count, _MOST_WINDOWS)).round()
    return [parts[int(index)] for index in kept]


def _sigmoid(log_odds: float) -> float:
    return float(0.5 + 0.5 * np.tanh(log_odds / 2))
