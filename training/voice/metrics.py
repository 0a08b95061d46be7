"""Error rates of scores that are higher for a synthetic voice."""

import numpy as np
from numpy.typing import ArrayLike


def equal_error_rate(human: ArrayLike, synthetic: ArrayLike) -> float:
    """The error at the threshold where as many humans are accused as synthetic voices missed."""
    humans, fakes = np.sort(human), np.sort(synthetic)
    if not len(humans) or not len(fakes):
        return float("nan")
    thresholds = np.concatenate([humans, fakes])
    accused = 1 - np.searchsorted(humans, thresholds) / len(humans)
    missed = np.searchsorted(fakes, thresholds) / len(fakes)
    nearest = abs(accused - missed).argmin()
    return float(accused[nearest] + missed[nearest]) / 2
