"""The log-mel spectrogram that Whisper's encoder reads, made independent of loudness."""

import numpy as np
from numpy.typing import NDArray

from scamshield.audio.mel import whisper_mel

BANDS = 80
_LEVEL_RMS = 0.05
# Whisper keeps 80 dB. The lowest part tells only how a file was stored (digital silence, dither,
# a codec's empty bands), which gives away a clip's source and says nothing of the voice.
_RANGE_DB = 70


def log_mel(samples: NDArray[np.float32]) -> NDArray[np.float32]:
    """Return `BANDS` rows with a column for every 10 ms."""
    centred = samples - samples.mean()
    levelled = centred * np.float32(_LEVEL_RMS / max(float(centred.std()), 1e-9))
    return whisper_mel(levelled, BANDS, _RANGE_DB)
