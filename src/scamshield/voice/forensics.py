"""Place a voice's measurements against the spread of human speech."""

from dataclasses import dataclass
from functools import cache
from statistics import fmean

import numpy as np

from scamshield._data import read_toml
from scamshield.audio import Samples
from scamshield.voice.acoustics import QUANTITIES, Group, measure

PERCENTILES = (0, 1, 2.5, 5, 10, 17.5, 25, 37.5, 50, 62.5, 75, 82.5, 90, 95, 97.5, 99, 100)
USUAL_PERCENTILES = (5, 95)
_NOT_MEASURED = 50.0


@dataclass(frozen=True, slots=True)
class Measurement:
    """One value, the percentage of human clips below it, and the range of nine in ten of them."""

    name: str
    value: float
    unit: str
    human_percentile: float
    human_range: tuple[float, float]


@dataclass(frozen=True, slots=True)
class ForensicMetrics:
    """How typical of people a voice measures, from 0 to 100. What was not measured reads 50."""

    authenticity_score: float = _NOT_MEASURED
    pitch_naturalness: float = _NOT_MEASURED
    spectral_naturalness: float = _NOT_MEASURED
    temporal_naturalness: float = _NOT_MEASURED


def place(speech: Samples) -> tuple[Measurement, ...]:
    """Measure speech, and say where each value falls among people."""
    placed = []
    for name, value in measure(speech).items():
        spread = _human_spread()[name]
        percentile = round(float(np.interp(value, spread, PERCENTILES)), 1)
        low, high = (round(spread[PERCENTILES.index(each)], 1) for each in USUAL_PERCENTILES)
        unit = QUANTITIES[name].unit
        placed.append(Measurement(name, round(value, 1), unit, percentile, (low, high)))
    return tuple(placed)


def summarise(measurements: tuple[Measurement, ...]) -> ForensicMetrics:
    """Reduce measurements to the four metrics."""

    def metric(*groups: Group) -> float:
        scores = [
            _typicality(each) for each in measurements if QUANTITIES[each.name].group in groups
        ]
        return round(fmean(scores), 1) if scores else _NOT_MEASURED

    return ForensicMetrics(
        authenticity_score=metric("pitch", "spectral", "temporal"),
        pitch_naturalness=metric("pitch"),
        spectral_naturalness=metric("spectral"),
        temporal_naturalness=metric("temporal"),
    )


def _typicality(measurement: Measurement) -> float:
    """100 across the middle half of people, falling to 0 at either extreme."""
    return float(np.interp(measurement.human_percentile, [0, 25, 75, 100], [0, 100, 100, 0]))


@cache
def _human_spread() -> dict[str, list[float]]:
    return read_toml(__package__, "human_speech.toml")
