"""Measure the pitch, spectrum and timing of speech."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from scamshield.audio import SAMPLE_RATE, Samples

Group = Literal["pitch", "spectral", "temporal"]
_Array = NDArray[np.float64]


@dataclass(frozen=True, slots=True)
class Quantity:
    """Something that is measured, and the metric that it counts towards."""

    group: Group
    unit: str


QUANTITIES = {
    "pitch_range": Quantity("pitch", "semitones"),
    "pitch_wobble": Quantity("pitch", "cents"),
    "harmonicity": Quantity("spectral", "dB"),
    "spectral_change": Quantity("spectral", "dB"),
    "syllable_rate": Quantity("temporal", "per second"),
    "rhythm_variation": Quantity("temporal", "percent"),
}

# The reference clips are no longer than this, and a range grows with the time it is taken over.
_MAX_SAMPLES = 8 * SAMPLE_RATE
_FRAMES_PER_SECOND = 100
_FRAME_SAMPLES = 640
_FFT_SAMPLES = 1024
_WINDOW = np.hanning(_FRAME_SAMPLES)
_HERTZ = np.fft.rfftfreq(_FFT_SAMPLES, 1 / SAMPLE_RATE)
# Only what a telephone carries, so that a phone line by itself does not look unnatural.
_BAND_EDGES = np.searchsorted(_HERTZ, np.geomspace(300, 3400, 13))
_LAGS = np.arange(SAMPLE_RATE // 500, SAMPLE_RATE // 65)
_VOICED_ABOVE = 0.6
_OCTAVE_COST = 0.04
_ACTIVE_RANGE_DB = 25
_SYLLABLE_DIP_DB = 2
_MIN_FRAMES = 15
_MIN_SYLLABLES = 4


def measure(speech: Samples) -> dict[str, float]:
    """Return those `QUANTITIES` that can be read from the first 8 s of this speech."""
    if len(speech) < SAMPLE_RATE // 4:
        return {}
    frames = sliding_window_view(speech[:_MAX_SAMPLES].astype(np.float64), _FRAME_SAMPLES)
    frames = frames[:: SAMPLE_RATE // _FRAMES_PER_SECOND]
    centred = frames - frames.mean(axis=1, keepdims=True)
    power = np.abs(np.fft.rfft(centred * _WINDOW, _FFT_SAMPLES)) ** 2
    power = power / max(power.max(), 1e-30) + 1e-10
    bands = np.add.reduceat(power, _BAND_EDGES, axis=1)[:, :-1]
    level_db = 10 * np.log10(bands.sum(axis=1))
    active = level_db > np.percentile(level_db, 95) - _ACTIVE_RANGE_DB
    return _voicing(power, active) | _spectral_change(bands, active) | _timing(level_db, active)


def _voicing(power: _Array, active: NDArray[np.bool_]) -> dict[str, float]:
    hertz, periodicity = _track_pitch(power)
    semitones = 12 * np.log2(hertz)
    voiced = active & (periodicity > _VOICED_ABOVE)
    # A voice glides, so a frame counts only between two near neighbours: a leap is a misreading.
    glides = voiced[1:] & voiced[:-1] & (np.abs(np.diff(semitones)) < 2)
    steady = np.flatnonzero(glides[1:] & glides[:-1]) + 1
    if len(steady) >= _MIN_FRAMES:
        steady = steady[np.abs(semitones[steady] - np.median(semitones[steady])) < 10]
    if len(steady) < _MIN_FRAMES:
        return {}
    low, high = np.percentile(semitones[steady], [10, 90])
    off_line = semitones[steady] - (semitones[steady - 1] + semitones[steady + 1]) / 2
    harmonic = min(float(np.median(periodicity[steady])), 0.9999)
    return {
        "pitch_range": float(high - low),
        "pitch_wobble": float(100 * np.median(np.abs(off_line))),
        "harmonicity": float(10 * np.log10(harmonic / (1 - harmonic))),
    }


def _track_pitch(power: _Array) -> tuple[_Array, _Array]:
    """Return each frame's pitch and periodicity (0 to 1), by Boersma's autocorrelation method."""
    correlation = np.fft.irfft(power * ((_HERTZ > 60) & (_HERTZ < 3400)))[:, : _LAGS[-1] + 2]
    taper = np.fft.irfft(np.abs(np.fft.rfft(_WINDOW, _FFT_SAMPLES)) ** 2)[: _LAGS[-1] + 2]
    correlation = correlation / correlation[:, :1] / (taper / taper[0])
    before, at, after = (correlation[:, _LAGS + step] for step in (-1, 0, 1))
    is_peak = (at > before) & (at >= after)
    # A parabola through each peak places it between two samples.
    shift = np.where(is_peak, (after - before) / np.maximum(4 * at - 2 * (before + after), 1e-9), 0)
    height = np.where(is_peak, at + shift * (after - before) / 4, 0)
    # Every multiple of the period fits too, so the shortest is favoured.
    rows, best = np.arange(len(power)), np.argmax(height - _OCTAVE_COST * np.log2(_LAGS), axis=1)
    return SAMPLE_RATE / (_LAGS[best] + shift[rows, best]), height[rows, best]


def _spectral_change(bands: _Array, active: NDArray[np.bool_]) -> dict[str, float]:
    """How far the spectrum's shape moves in 20 ms, whatever the loudness does."""
    both = active[2:] & active[:-2]
    if both.sum() < _MIN_FRAMES:
        return {}
    change_db = 10 * np.log10(bands[2:] / bands[:-2])
    return {"spectral_change": float(np.median(change_db[both].std(axis=1)))}


def _timing(level_db: _Array, active: NDArray[np.bool_]) -> dict[str, float]:
    smooth = np.convolve(np.pad(level_db, 2, mode="edge"), np.array([1, 2, 3, 2, 1]) / 9, "valid")
    syllables = [frame for frame in _peaks(smooth.tolist()) if active[frame]]
    if len(syllables) < _MIN_SYLLABLES:
        return {}
    gaps = np.diff(syllables)
    return {
        "syllable_rate": float(_FRAMES_PER_SECOND / gaps.mean()),
        "rhythm_variation": float(100 * gaps.std() / gaps.mean()),
    }


def _peaks(level_db: list[float]) -> list[int]:
    """Return the peaks of loudness that have a dip on both sides."""
    peaks = []
    turn, rising = 0, False
    for frame, level in enumerate(level_db):
        onward = (level - level_db[turn]) * (1 if rising else -1)
        if onward > 0:
            turn = frame
        elif onward < -_SYLLABLE_DIP_DB:
            if rising:
                peaks.append(turn)
            turn, rising = frame, not rising
    return peaks
