"""Put audio through real codecs, in memory."""

import io
from dataclasses import dataclass

import av
import numpy as np

from scamshield.audio import SAMPLE_RATE, Samples


@dataclass(frozen=True)
class Codec:
    """An encoder of FFmpeg's with its container and settings."""

    container: str
    encoder: str
    rate: int
    bit_rate: int = 0


MU_LAW = Codec("wav", "pcm_mulaw", 8000)
# What every clip of the outside data went through.
CORPUS_OPUS = Codec("ogg", "libopus", 16_000, 32_000)


def encode(samples: Samples, codec: Codec, rate: int = SAMPLE_RATE) -> bytes:
    """Return the bytes of a file that holds `samples`."""
    file = io.BytesIO()
    with av.open(file, "w", format=codec.container) as container:
        stream = container.add_stream(codec.encoder, rate=codec.rate, layout="mono")
        assert isinstance(stream, av.AudioStream)
        if codec.bit_rate:
            stream.bit_rate = codec.bit_rate
        block = np.clip(samples, -1, 1).astype(np.float32)[None]
        frame = av.AudioFrame.from_ndarray(block, format="flt", layout="mono")
        frame.sample_rate = rate
        container.mux(stream.encode(frame))
        container.mux(stream.encode(None))
    return file.getvalue()


def read(file: bytes) -> Samples:
    """Decode a file to 16 kHz mono."""
    resampler = av.AudioResampler("flt", "mono", SAMPLE_RATE)
    with av.open(io.BytesIO(file), "r") as container:
        frames = [*container.decode(audio=0), None]
        parts = [part.to_ndarray()[0] for frame in frames for part in resampler.resample(frame)]
    return np.concatenate(parts, dtype=np.float32)


def round_trip(samples: Samples, codec: Codec) -> Samples:
    """Encode and decode again."""
    return read(encode(samples, codec))
