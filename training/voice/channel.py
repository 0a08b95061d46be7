"""What happens to a voice between the speaker and us. Both classes get the same treatment."""

import numpy as np
from scipy.signal import butter, fftconvolve, istft, resample_poly, sosfilt, stft

from scamshield.audio import SAMPLE_RATE, Samples
from training.voice.codecs import CORPUS_OPUS, MU_LAW, Codec, round_trip

_WIDE_CODECS = (
    Codec("mp3", "libmp3lame", 16_000, 24_000),
    Codec("mp3", "libmp3lame", 16_000, 48_000),
    Codec("mp3", "libmp3lame", 22_050, 32_000),
    Codec("mp3", "libmp3lame", 24_000, 48_000),
    Codec("mp3", "libmp3lame", 44_100, 64_000),
    Codec("adts", "aac", 16_000, 24_000),
    Codec("adts", "aac", 16_000, 40_000),
    Codec("ogg", "libopus", 16_000, 16_000),
    CORPUS_OPUS,
    Codec("wav", "g722", 16_000),
)
_NARROW_CODECS = (
    MU_LAW,
    MU_LAW,
    Codec("wav", "g726", 8000, 32_000),
    Codec("ogg", "libopus", 8000, 12_000),
    Codec("mp3", "libmp3lame", 8000, 16_000),
)


def phone_line(samples: Samples, rng: np.random.Generator) -> Samples:
    """The line that we measure on: noise 15 to 30 dB down, 300-3400 Hz, then 8 kHz mu-law."""
    noisy = _mix(samples, _coloured_noise(len(samples), rng), rng.uniform(15, 30))
    return round_trip(_at_peak(_band(noisy, 300, 3400), 0.5), MU_LAW)


def degrade(samples: Samples, rng: np.random.Generator, *, narrow: bool) -> Samples:
    """A random speaker's size, room, microphone, background, clean-up, level and codec."""
    if rng.random() < 0.5:
        samples = np.asarray(resample_poly(samples, 40, rng.integers(36, 45)), np.float32)
    if rng.random() < 0.3:
        samples = _reverberate(samples, rng)
    if rng.random() < 0.7:
        samples = _equalise(samples, rng)
    if rng.random() < 0.55:
        background = _music if rng.random() < 0.25 else _coloured_noise
        samples = _mix(samples, background(len(samples), rng), rng.uniform(12, 45))
    if rng.random() < 0.2:
        samples = _suppress_noise(samples, rng)
    if rng.random() < 0.15:
        samples = np.tanh(_at_peak(samples, rng.uniform(1, 3)))
    if narrow:
        samples = _band(samples, rng.uniform(60, 350), rng.uniform(3200, 3900))
    elif rng.random() < 0.3:
        samples = _band(samples, rng.uniform(30, 200), rng.uniform(5000, 7900))
    samples = _at_peak(samples, 10 ** rng.uniform(-1, 0))
    if not narrow and rng.random() < 0.3:
        return samples
    codecs = _NARROW_CODECS if narrow else _WIDE_CODECS
    return round_trip(samples, codecs[rng.integers(len(codecs))])


def _at_peak(samples: Samples, peak: float) -> Samples:
    return np.asarray(samples * (peak / max(abs(samples).max(), 1e-9)), np.float32)


def _band(samples: Samples, low_hz: float, high_hz: float) -> Samples:
    sections = butter(4, [low_hz, high_hz], "bandpass", fs=SAMPLE_RATE, output="sos")
    return np.asarray(sosfilt(sections, samples), np.float32)


def _mix(samples: Samples, background: Samples, below_db: float) -> Samples:
    gain = samples.std() / background.std() * 10 ** (-below_db / 20)
    return np.asarray(samples + gain * background, np.float32)


def _coloured_noise(length: int, rng: np.random.Generator) -> Samples:
    """Anything from white to brown."""
    size = 1 << length.bit_length()
    slope = (np.fft.rfftfreq(size, 1 / SAMPLE_RATE) + 100) ** -rng.uniform(0, 1)
    return np.fft.irfft(np.fft.rfft(rng.normal(size=size)) * slope)[:length].astype(np.float32)


def _music(length: int, rng: np.random.Generator) -> Samples:
    """Overlapping plucked notes, since speech from videos often has a tune behind it."""
    tune = np.zeros(length, np.float32)
    seconds = np.arange(min(length, SAMPLE_RATE), dtype=np.float32) / SAMPLE_RATE
    for start in rng.integers(0, length, 12):
        phase = 2 * np.pi * 110 * 2 ** (int(rng.integers(36)) / 12) * seconds
        note = sum(np.sin(phase * harmonic) * rng.random() / harmonic for harmonic in range(1, 7))
        tune[start : start + len(seconds)] += (note * np.exp(-4 * seconds))[: length - start]
    return tune


def _reverberate(samples: Samples, rng: np.random.Generator) -> Samples:
    length = int(rng.uniform(0.08, 0.6) * SAMPLE_RATE)
    echo = _coloured_noise(length, rng) * 10 ** np.linspace(0, -3, length)
    echo *= 10 ** (-rng.uniform(3, 20) / 20) / np.linalg.norm(echo)
    response = np.concatenate([[1], np.zeros(rng.integers(20, 200)), echo])
    return np.asarray(fftconvolve(samples, response)[: len(samples)], np.float32)


def _equalise(samples: Samples, rng: np.random.Generator) -> Samples:
    size = 1 << len(samples).bit_length()
    hertz = np.fft.rfftfreq(size, 1 / SAMPLE_RATE)
    decibels = np.interp(hertz, np.geomspace(60, 8000, 9), rng.normal(0, 4, 9))
    shaped = np.fft.irfft(np.fft.rfft(samples, size) * 10 ** (decibels / 20))
    return np.asarray(shaped[: len(samples)], np.float32)


def _suppress_noise(samples: Samples, rng: np.random.Generator) -> Samples:
    """Spectral gating, as phones and editors apply. It leaves a human voice unnaturally clean."""
    spectrum = stft(samples, nperseg=512)[2]
    power = abs(spectrum) ** 2
    floor = np.percentile(power, 15, axis=1, keepdims=True) * rng.uniform(2, 8)
    gated = spectrum * np.maximum(power / (power + floor + 1e-20), 0.05)
    return np.asarray(istft(gated, nperseg=512)[1], np.float32)
