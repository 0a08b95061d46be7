"""Measure the voice's source: how sharp, regular and alike across bands its pulses are.

A mel spectrogram has no phase, and the phase is the part that a vocoder has to invent.
"""

from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from scamshield.audio import SAMPLE_RATE, Samples

_FRAME_SAMPLES = 768
_HOP_SAMPLES = 320
_FFT_SIZE = 1024
_BAND_SIZE = 256
_ORDER = 18
_EDGES_HZ = (60, 500, 1000, 1600, 2400, 3400, 4600, 6000, 7400)
_PERIODS = slice(SAMPLE_RATE // 450, SAMPLE_RATE // 65)
_TINY = 1e-12


def excitation(samples: Samples) -> Samples:
    """Return a row of measurements for every 20 ms, in step with the encoder's frames."""
    levelled = (samples - samples.mean()) / max(float(samples.std()), 1e-9)
    padded = np.pad(levelled, _FRAME_SAMPLES // 2, mode="reflect")
    frames = sliding_window_view(padded, _FRAME_SAMPLES)[::_HOP_SAMPLES]
    frames = frames[: (len(samples) // (_HOP_SAMPLES // 2) + 1) // 2]
    taper = np.hanning(_FRAME_SAMPLES).astype(np.float32)
    spectrum = np.fft.rfft(frames * taper, _FFT_SIZE)
    power = np.asarray(abs(spectrum) ** 2, np.float32)
    inverse = np.fft.rfft(_predictor(power), _FFT_SIZE)
    residual = np.multiply(spectrum, inverse).astype(np.complex64)

    # The pitch period, from the low harmonics.
    correlation = np.fft.irfft(abs(spectrum[:, :100]), _FFT_SIZE)
    period = correlation[:, _PERIODS].argmax(axis=1) + _PERIODS.start
    octaves = np.log2(period)
    pulses = np.fft.irfft(residual[:, : _FFT_SIZE * 3400 // SAMPLE_RATE], _FFT_SIZE)
    columns = [
        np.log10(power.mean(axis=1) + 1e-3),
        octaves,
        np.log(abs(np.diff(octaves, prepend=octaves[0])) + 0.005),
        # A microphone's polarity is arbitrary, so only the size of the skew counts.
        abs((pulses * pulses * pulses).mean(axis=1)) / (pulses.std(axis=1) ** 3 + _TINY),
    ]
    edges = [hertz * _FFT_SIZE // SAMPLE_RATE for hertz in _EDGES_HZ]
    shapes = []
    for low, high in pairwise(edges):
        measures, shape = _band(residual[:, low:high], period)
        columns += measures
        shapes.append(shape)
    columns += [(lower * upper).mean(axis=1) for lower, upper in pairwise(shapes)]
    return np.stack(columns, axis=1).astype(np.float32)


def _predictor(power: Samples) -> NDArray[np.float64]:
    """The linear-prediction filter of each frame, which removes the vocal tract's resonances."""
    lags = np.fft.irfft(power.astype(np.float64))[:, : _ORDER + 1]
    # The floor keeps an empty band, as above a phone line's 4 kHz, from being raised to full level.
    error = lags[:, 0] * (1 + 1e-5) + 1e-6
    taps = np.zeros_like(lags)
    taps[:, 0] = 1
    for order in range(1, _ORDER + 1):
        reflection = -(taps[:, :order] * lags[:, order:0:-1]).sum(axis=1) / error
        taps[:, : order + 1] += reflection[:, None] * taps[:, order::-1]
        error *= 1 - reflection**2
    return taps


def _band(band: NDArray[np.complex64], period: NDArray[np.intp]) -> tuple[list[Samples], Samples]:
    """Measure one band of the residual, and return too the shape of its envelope in time."""
    power = abs(band) ** 2 + _TINY
    mean_power = power.mean(axis=1, keepdims=True)
    lag = np.rint(period * _BAND_SIZE / _FFT_SIZE).astype(np.intp)[:, None]
    repeats = abs(np.fft.ifft(power / mean_power, _BAND_SIZE)) * _BAND_SIZE / band.shape[1]
    # The middle of the frame, with the taper undone.
    length = _FRAME_SAMPLES * _BAND_SIZE // _FFT_SIZE
    middle = slice(length // 6, -length // 6)
    tapered = abs(np.fft.ifft(band, _BAND_SIZE))[:, :length][:, middle]
    envelope = np.asarray(tapered / np.hanning(length)[middle] + _TINY, np.float32)
    envelope /= envelope.mean(axis=1, keepdims=True)
    shape = (envelope - 1) / (envelope.std(axis=1, keepdims=True) + 1e-3)
    beats = np.fft.irfft(abs(np.fft.rfft(shape, _BAND_SIZE)) ** 2) / shape.shape[1]
    measures = [
        np.log(power / mean_power).mean(axis=1),
        np.take_along_axis(repeats, lag, axis=1)[:, 0],
        np.take_along_axis(repeats, 2 * lag, axis=1)[:, 0],
        np.take_along_axis(beats, lag, axis=1)[:, 0],
        np.log(envelope.std(axis=1) + 0.05),
        (shape * shape * shape).mean(axis=1),
    ]
    # What little is in an empty band is the resampler's and the codec's, not the voice's.
    heard = mean_power[:, 0] / (mean_power[:, 0] + 1e-4)
    return [measure * heard for measure in measures], shape * heard[:, None]
