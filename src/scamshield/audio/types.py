"""The one form in which audio travels inside ScamShield."""

import numpy as np
from numpy.typing import NDArray

SAMPLE_RATE = 16_000
MAX_SECONDS = 120

Samples = NDArray[np.float32]
"""One channel at `SAMPLE_RATE`, with full scale at 1."""


class AudioError(ValueError):
    """The input cannot be read as audio. The message gives the cause."""
