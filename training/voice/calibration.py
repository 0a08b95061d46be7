"""Turn raw scores into probabilities, and choose the band in which the detector abstains."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit
from sklearn.linear_model import LogisticRegression

# Below the targets of 5% and 20%, since strangers' recordings are harder than any fold.
_HUMANS_ACCUSED = 0.035
_UNCERTAIN = 0.15
_NARROWEST = (0.45, 0.55)


@dataclass(frozen=True)
class Calibration:
    """The log-odds are `slope * score + offset`, taking both classes as equally likely."""

    slope: float
    offset: float
    uncertain_band: tuple[float, float]


def calibrate(
    scores: NDArray[np.float64], synthetic: NDArray[np.bool_], shares: NDArray[np.float64]
) -> Calibration:
    """Fit on scores from models that had not met the clips' sources. `shares` add up to 1."""
    curve = LogisticRegression(C=100).fit(scores[:, None], synthetic, shares * len(shares))
    slope, offset = float(curve.coef_[0, 0]), float(curve.intercept_[0])
    chances = expit(slope * scores + offset)
    high = max(_quantile(chances, shares * ~synthetic, 1 - _HUMANS_ACCUSED), _NARROWEST[1])
    below_high = shares[chances < high].sum()
    low = min(_quantile(chances, shares, max(below_high - _UNCERTAIN, 0)), _NARROWEST[0])
    return Calibration(slope, offset, (round(low, 2), round(high, 2)))


def _quantile(values: NDArray[np.float64], weights: NDArray[np.float64], share: float) -> float:
    return float(np.quantile(values, share, weights=weights, method="inverted_cdf"))
