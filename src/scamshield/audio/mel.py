"""The mel spectrogram that every Whisper model reads."""

from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from scamshield.audio.types import SAMPLE_RATE, Samples

HOP_SAMPLES = 160
_FRAME_SAMPLES = 400


def whisper_mel(samples: Samples, bands: int, range_db: float = 80) -> NDArray[np.float32]:
    """Return `bands` rows with a column for every 10 ms, down to `range_db` below the peak."""
    padded = np.pad(samples, _FRAME_SAMPLES // 2, mode="reflect")
    frames = sliding_window_view(padded, _FRAME_SAMPLES)[::HOP_SAMPLES][:-1]
    spectrum = np.fft.rfft(frames * np.hanning(_FRAME_SAMPLES + 1)[:-1].astype(np.float32))
    # einsum stays off BLAS, whose idle threads would spin and cost more than this product.
    power = np.einsum("bf,tf->bt", _filters(bands), spectrum.real**2 + spectrum.imag**2)
    bels = np.log10(np.maximum(power, 1e-10))
    scaled: NDArray[np.float32] = (np.maximum(bels, bels.max() - range_db / 10) + 4) / 4
    return scaled.astype(np.float32)


@cache
def _filters(bands: int) -> NDArray[np.float32]:
    """Triangles of equal area on Slaney's scale: linear to 1 kHz (mel 15), then logarithmic."""
    step = np.log(6.4) / 27
    mels = np.linspace(0, 15 + np.log(SAMPLE_RATE / 2000) / step, bands + 2)
    edges = np.where(mels < 15, mels * 200 / 3, 1000 * np.exp(step * (mels - 15)))
    hertz = np.fft.rfftfreq(_FRAME_SAMPLES, 1 / SAMPLE_RATE)
    return np.array(
        [
            np.interp(hertz, edges[band : band + 3], [0, 2 / (edges[band + 2] - edges[band]), 0])
            for band in range(bands)
        ],
        dtype=np.float32,
    )
