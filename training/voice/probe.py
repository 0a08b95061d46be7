"""Train a linear probe on the mean and spread of a front end's frames."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from sklearn.linear_model import Ridge

from scamshield.voice.head import Weights, pool
from training.voice.examples import Frames

_PENALTY = 0.1


def fit_probe(
    windows: Sequence[Frames], synthetic: NDArray[np.bool_], shares: NDArray[np.float64]
) -> Weights:
    """Fit by weighted least squares, then fold the standardising into the weights."""
    pooled = np.array([pool(window.astype(np.float32)) for window in windows])
    centre, spread = pooled.mean(axis=0), pooled.std(axis=0) + 1e-4
    line = Ridge(_PENALTY).fit((pooled - centre) / spread, 2.0 * synthetic - 1, shares)
    slopes = line.coef_ / spread
    return {
        "decide.weight": slopes.astype(np.float32),
        "decide.bias": np.array([line.intercept_ - slopes @ centre], np.float32),
    }
