"""Turn scores into probabilities, using only scores on sources that the scorer never saw."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize, special

from scamshield.detection.features import TextFeatures
from scamshield.detection.model import Model
from training.detection.examples import Example
from training.detection.matrices import SIGNALS, Matrices
from training.detection.network import Array
from training.detection.sources import FOLDS

Scorer = Callable[[Matrices], Array]

# A probability holds for a mix of messages. This one is a fraud desk's queue, in which one
# message in three is a scam and most of the rest are notices and marketing that resemble one.
MIX = {
    ("imc25_india", "scam"): 0.20,
    ("smishx", "scam"): 0.08,
    ("mishra_soni", "scam"): 0.025,
    ("ftc_robocalls", "scam"): 0.025,
    ("finlight_bank_sms", "legit"): 0.15,
    ("imc25_india", "legit"): 0.05,
    ("smishx", "legit"): 0.20,
    ("india_sms", "legit"): 0.08,
    ("banking77", "legit"): 0.02,
    ("hint3", "legit"): 0.02,
    ("india_sms", "spam_or_scam"): 0.13,
    ("smishx", "spam"): 0.02,
}
# About one public label in thirty is wrong. Allowing for some of that keeps a few scams filed
# as marketing from flattening every probability.
_MISLABELLED = 0.02


@dataclass(frozen=True, slots=True)
class Calibration:
    """A straight line from a raw score to log-odds."""

    slope: float
    offset: float

    def probabilities(self, scores: Array) -> Array:
        """Return the probability of a scam for raw scores."""
        return np.asarray(special.expit(self.slope * scores + self.offset))

    def applied_to(self, model: Model) -> Model:
        """Return a model whose scores are calibrated log-odds."""
        slope = np.float32(self.slope)
        return replace(
            model,
            network_weight=np.asarray(model.network_weight * slope),
            unaccused_bias=np.asarray(model.unaccused_bias * slope),
            signal_pairs=model.signal_pairs * slope,
            bias=np.asarray(model.bias * slope + np.float32(self.offset)),
        )


def model_scores(model: Model, data: Matrices) -> Array:
    """Score each row with the product's own arithmetic."""
    words, letter_runs, signals = (
        np.split(block.indices, block.indptr[1:-1])
        for block in (data.words, data.letter_runs, data.signals)
    )
    return np.array(
        [
            model.score(TextFeatures(*features), [SIGNALS[index] for index in found]).log_odds
            for *features, found in zip(words, letter_runs, signals, strict=True)
        ]
    )


def held_out_scores(data: Matrices, fit: Callable[[Matrices], Scorer]) -> Array:
    """Score each public source with a model fitted without its fold; other rows get NaN."""
    scores = np.full(len(data.examples), np.nan)
    for fold in FOLDS:
        held = [example.source in fold for example in data.examples]
        if any(held):
            scorer = fit(data.select([not is_held for is_held in held]))
            scores[held] = scorer(data.select(held))
    return scores


def mix_weights(examples: Sequence[Example]) -> Array:
    """Return each example's share of the mix, which is 0 outside it."""
    keys = [(e.source, e.label) if e.train_ok and not e.is_variant else ("", "") for e in examples]
    sizes = Counter(keys)
    return np.array([MIX.get(key, 0.0) / sizes[key] for key in keys])


def fit_calibration(examples: Sequence[Example], scores: Array) -> Calibration:
    """Fit the line to held-out scores, weighted to the mix."""
    weights = mix_weights(examples)
    used = weights > 0
    signs = np.where([example.is_scam for example in examples], 1, -1)[used]

    def loss(line: Array) -> float:
        right = special.expit(signs * (line[0] * scores[used] + line[1]))
        return float(-weights[used] @ np.log(_MISLABELLED + (1 - 2 * _MISLABELLED) * right))

    return Calibration(*optimize.minimize(loss, [0.5, 0.0]).x.tolist())
