"""The log-mel spectrogram that Whisper's encoder reads, made independent of loudness."""

from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

SAMPLE_RATE = 16_000
BANDS = 80
_FRAME_SAMPLES = 400
_HOP_SAMPLES = 160
_LEVEL_RMS = 0.05
# Whisper keeps 80 dB. The lowest part tells only how a file was stored (digital silence, dither,
# a codec's empty bands), which gives away a clip's source and says nothing of the voice.
_RANGE_DB = 70


def log_mel(samples: NDArray[np.float32]) -> NDArray[np.float32]:
    """Return `BANDS` rows with a column for every 10 ms."""
    centred = samples - samples.mean()
    levelled = centred * np.float32(_LEVEL_RMS / max(float(centred.std()), 1e-9))
    padded = np.pad(levelled, _FRAME_SAMPLES // 2, mode="reflect")
    frames = sliding_window_view(padded, _FRAME_SAMPLES)[::_HOP_SAMPLES][:-1]
    spectrum = np.fft.rfft(frames * np.hanning(_FRAME_SAMPLES + 1)[:-1].astype(np.float32))
    # einsum stays off BLAS, whose idle threads would spin and cost more than this product.
    power = np.einsum("bf,tf->bt", _filters(), spectrum.real**2 + spectrum.imag**2)
    bels = np.log10(np.maximum(power, 1e-10))
    scaled: NDArray[np.float32] = (np.maximum(bels, bels.max() - _RANGE_DB / 10) + 4) / 4
    return scaled.astype(np.float32)


@cache
def _filters() -> NDArray[np.float32]:
    """Triangles of equal area on Slaney's scale: linear to 1 kHz (mel 15), then logarithmic."""
    step = np.log(6.4) / 27
    mels = np.linspace(0, 15 + np.log(SAMPLE_RATE / 2000) / step, BANDS + 2)
    edges = np.where(mels < 15, mels * 200 / 3, 1000 * np.exp(step * (mels - 15)))
    hertz = np.fft.rfftfreq(_FRAME_SAMPLES, 1 / SAMPLE_RATE)
    return np.array(
        [
            np.interp(hertz, edges[band : band + 3], [0, 2 / (edges[band + 2] - edges[band]), 0])
            for band in range(BANDS)
        ],
        dtype=np.float32,
    )
