"""Gather a carrier's small frames of sound into chunks of samples."""

import av
import numpy as np

from scamshield.audio import SAMPLE_RATE, Samples
from scamshield.channels.frames import StartFrame


class Line:
    """One side of one call. The resampler runs on from chunk to chunk, so joins are seamless."""

    def __init__(self, start: StartFrame) -> None:
        decoder = av.CodecContext.create(f"pcm_{start.encoding}", "r")
        assert isinstance(decoder, av.AudioCodecContext)
        decoder.sample_rate, decoder.layout = start.sample_rate_hz, "mono"
        self._decoder = decoder
        self._resampler = av.AudioResampler(format="flt", rate=SAMPLE_RATE)
        self._sample_bytes = 2 if start.encoding == "s16le" else 1
        self._bytes_per_second = self._sample_bytes * start.sample_rate_hz
        self._waiting = bytearray()

    @property
    def seconds(self) -> float:
        """How much sound is waiting."""
        return len(self._waiting) / self._bytes_per_second

    def add(self, payload: bytes) -> None:
        """Append a frame's sound, which may end in the middle of a sample."""
        self._waiting += payload

    def take(self) -> Samples:
        """Return the sound that is waiting."""
        whole = len(self._waiting) - len(self._waiting) % self._sample_bytes
        sound = bytes(self._waiting[:whole])
        del self._waiting[:whole]
        # An empty packet would tell the decoder that the stream has ended.
        frames = self._decoder.decode(av.Packet(sound)) if sound else []
        blocks = [np.zeros(0, np.float32)]
        for frame in frames:
            frame.pts = None
            resampled = self._resampler.resample(frame)
            blocks += [np.asarray(each.to_ndarray(), np.float32).ravel() for each in resampled]
        return np.concatenate(blocks)
