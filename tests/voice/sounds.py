"""Sounds that are not speech, and recordings in every format, made in memory."""

import io
import wave

import av
import numpy as np

RATE = 16_000


def seconds(length: float) -> np.ndarray:
    return np.arange(round(length * RATE)) / RATE


def tone(length: float, *hertz: float) -> np.ndarray:
    return sum(0.3 * np.sin(2 * np.pi * each * seconds(length)) for each in hertz or (440,))


def fan(length: float, dbfs: float = -45) -> np.ndarray:
    """Noise that falls away with frequency."""
    white = np.fft.rfft(np.random.default_rng(0).normal(size=round(length * RATE)))
    noise = np.fft.irfft(white / np.sqrt(np.arange(len(white)) + 100))
    return noise / noise.std() * 10 ** (dbfs / 20)


def music(length: float, seed: int = 0) -> np.ndarray:
    """Plucked chords, four a second."""
    time = seconds(0.25)
    chords = [
        sum(
            np.sin(2 * np.pi * 196 * 2 ** ((root + step) / 12) * partial * time) / partial
            for step in (0, 4, 7)
            for partial in range(1, 7)
        )
        * np.exp(-6 * time)
        for root in np.random.default_rng(seed).choice([0, 2, 5, 7, 9], round(length * 4))
    ]
    return 0.1 * np.concatenate(chords)


def wav(samples: np.ndarray, rate: int = RATE) -> bytes:
    """Write 16-bit WAV without FFmpeg. Columns are channels, and `rate` is only declared."""
    file = io.BytesIO()
    with wave.open(file, "wb") as writer:
        writer.setparams((1 if samples.ndim == 1 else samples.shape[1], 2, rate, 0, "NONE", ""))
        writer.writeframes((np.clip(samples, -1, 1) * 32767).astype("<i2").tobytes())
    return file.getvalue()


def encode(
    samples: np.ndarray,
    muxer: str,
    codec: str,
    rate: int = RATE,
    layout: str = "mono",
    **options: str,
) -> bytes:
    """Encode 16 kHz mono samples at another rate and layout. `options` go to the muxer."""
    file = io.BytesIO()
    frame = av.AudioFrame.from_ndarray(samples.astype(np.float32)[None], "flt", "mono")
    frame.sample_rate, frame.pts = RATE, 0
    # Bit-exact, so that Ogg and WebM have no random serial numbers.
    with av.open(file, "w", muxer, container_options={"fflags": "+bitexact", **options}) as output:
        stream = output.add_stream(codec, rate, {"strict": "experimental"}, layout=layout)
        output.mux(stream.encode(frame))
        output.mux(stream.encode(None))
    return file.getvalue()


def phone_line(samples: np.ndarray) -> bytes:
    return encode(samples, "wav", "pcm_mulaw", 8000)
