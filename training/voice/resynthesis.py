"""Rebuild a human clip as a vocoder would, for pairs that differ in nothing but the synthesis."""

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter
from scipy.signal import istft, stft

from scamshield.audio import SAMPLE_RATE, Samples

_FRAME = {"nperseg": 768, "noverlap": 576}


def world(samples: Samples, rng: np.random.Generator) -> Samples:
    """Source and filter: pitch, envelope and aperiodicity, then pulses and noise."""
    import pyworld

    signal = samples.astype(np.float64)
    rough, times = pyworld.dio(signal, SAMPLE_RATE, frame_period=8.0)
    pitch = pyworld.stonemask(signal, rough, times, SAMPLE_RATE)
    envelope = pyworld.cheaptrick(signal, pitch, times, SAMPLE_RATE)
    noisiness = pyworld.d4c(signal, pitch, times, SAMPLE_RATE)
    moved = pitch * rng.uniform(0.9, 1.1)
    return np.asarray(pyworld.synthesize(moved, envelope, noisiness, SAMPLE_RATE, 8.0), np.float32)


def griffin_lim(samples: Samples, rng: np.random.Generator) -> Samples:
    """Keep only a mel spectrogram, and estimate the phase from nothing."""
    magnitude = _through_mel(_spectrum(samples), int(rng.integers(64, 110)), blur=(0, 0))
    return _fit_phase(magnitude, np.exp(2j * np.pi * rng.random(magnitude.shape)), rounds=24)


def smoothed_mel(samples: Samples, rng: np.random.Generator) -> Samples:
    """Imitate an acoustic model and a good vocoder.

    The mel spectrogram is blurred, as a predicted one is. The phase is the true one in the low
    harmonics, which neural vocoders get right, and is estimated above them.
    """
    spectrum = _spectrum(samples)
    blur = (rng.uniform(0, 0.6), rng.uniform(0.3, 1.1))
    magnitude = _through_mel(spectrum, int(rng.integers(64, 100)), blur)
    hertz = np.linspace(0, SAMPLE_RATE / 2, len(spectrum))[:, None]
    drift = rng.normal(size=spectrum.shape) * (hertz / rng.uniform(800, 4000))
    return _fit_phase(magnitude, np.exp(1j * (np.angle(spectrum) + drift)), rounds=6)


def _spectrum(samples: Samples) -> NDArray[np.complex64]:
    return np.asarray(stft(samples, **_FRAME)[2], np.complex64)


def _through_mel(spectrum: NDArray[np.complex64], bands: int, blur: tuple[float, float]) -> Samples:
    mels = np.log1p(np.linspace(0, SAMPLE_RATE / 2, len(spectrum)) / 1000)
    place = mels / mels[-1] * (bands - 1)
    spread = np.maximum(1 - abs(place - np.arange(bands)[:, None]), 0)
    gather = spread / spread.sum(axis=1, keepdims=True)
    target = np.exp(gaussian_filter(np.log(gather @ abs(spectrum) + 1e-7), blur))
    magnitude = spread.T @ target
    # Multiplicative updates sharpen the estimate while it stays positive.
    for _ in range(8):
        magnitude *= spread.T @ (target / (gather @ magnitude))
    return np.asarray(magnitude, np.float32)


def _fit_phase(magnitude: Samples, phase: NDArray[np.complex128], rounds: int) -> Samples:
    """Griffin-Lim with momentum."""
    estimate = previous = (magnitude * phase).astype(np.complex64)
    for _ in range(rounds):
        current = _spectrum(istft(magnitude * estimate / (abs(estimate) + 1e-12), **_FRAME)[1])
        estimate, previous = current + 0.9 * (current - previous), current
    return np.asarray(istft(magnitude * estimate / (abs(estimate) + 1e-12), **_FRAME)[1], "f4")
