"""Say what a recording holds when it holds no speech."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from scamshield.audio.types import Samples

_FRAME_SAMPLES = 1024
_MOST_FRAMES = 400
_SILENT_RMS = 10 ** (-60 / 20)
# A windowed tone fills four bins, and a telephone's signals have at most three tones.
_TONE_BINS = 12
_TONE_SHARE = 0.99
_NOISE_FLATNESS = 0.4


def describe_sound(samples: Samples) -> str:
    """Return `silence`, `tones`, `noise` or `music or other sound`."""
    padded = np.pad(samples, (0, max(_FRAME_SAMPLES - len(samples), 0)))
    step = max(len(padded) // _MOST_FRAMES, _FRAME_SAMPLES // 2)
    frames = sliding_window_view(padded, _FRAME_SAMPLES)[::step].astype(np.float64)
    levels = frames.std(axis=1)
    if levels.max() < _SILENT_RMS:
        return "silence"
    loud = frames[levels > levels.max() / 10]
    centred = loud - loud.mean(axis=1, keepdims=True)
    power = np.abs(np.fft.rfft(centred * np.hanning(_FRAME_SAMPLES))) ** 2 + 1e-20
    # Noise of any colour is flat within a narrow band, where a note stands out. Up to 3 kHz.
    bands = power[:, 8:200].reshape(len(power), -1, 16)
    flatness = np.exp(np.log(bands).mean(axis=2)) / bands.mean(axis=2)
    if np.average(flatness, weights=np.sqrt(bands.sum(axis=2))) > _NOISE_FLATNESS:
        return "noise"
    shares = np.sort(power, axis=1)[:, -_TONE_BINS:].sum(axis=1) / power.sum(axis=1)
    return "tones" if np.median(shares) > _TONE_SHARE else "music or other sound"
