"""Weigh the training examples, and score each with a model that never met its source."""

from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from training.voice.clips import FOLD_COUNT
from training.voice.examples import Example
from training.voice.metrics import equal_error_rate

Scores = NDArray[np.float64]
Rows = NDArray[np.intp]


def labels(examples: Sequence[Example]) -> NDArray[np.bool_]:
    """True where the voice is synthetic."""
    return np.array([example.clip.synthetic for example in examples])


def shares(examples: Sequence[Example]) -> Scores:
    """Give each class half the weight, and a large generator or source less than its size."""
    groups = [example.clip.generator or example.clip.source for example in examples]
    sizes = Counter(groups)
    weights = np.array([sizes[group] ** -0.5 for group in groups])
    synthetic = labels(examples)
    totals = np.where(synthetic, weights[synthetic].sum(), weights[~synthetic].sum())
    return np.asarray(weights / totals / 2)


def left_out_scores(examples: Sequence[Example], score: Callable[[Rows, Rows], Scores]) -> Scores:
    """Call `score(training rows, rows to score)` once for each fold."""
    folds = np.array([example.clip.fold for example in examples])
    scores = np.zeros(len(examples))
    for fold in range(FOLD_COUNT):
        scored = np.flatnonzero(folds == fold)
        scores[scored] = score(np.flatnonzero(folds != fold), scored)
    return scores


def errors_by_generator(
    examples: Sequence[Example], scores: Scores, line: str, *, made_here: bool
) -> dict[str, float]:
    """Each generator's equal error rate against all the humans, on one line."""
    grouped: dict[str | None, list[float]] = {}
    for example, score in zip(examples, scores, strict=True):
        clip = example.clip
        if example.line == line and (not clip.synthetic or clip.made_here == made_here):
            grouped.setdefault(clip.generator, []).append(score)
    return {
        name: equal_error_rate(grouped[None], grouped[name])
        for name in sorted(filter(None, grouped))
    }


def summary(examples: Sequence[Example], scores: Scores) -> str:
    """The mean error of outside generators and of our own, each as clean / phone line."""

    def mean(line: str, made_here: bool) -> str:
        errors = errors_by_generator(examples, scores, line, made_here=made_here)
        return f"{100 * np.mean(list(errors.values())):.1f}"

    return " | ".join(f"{mean('clean', own)} / {mean('phone', own)}" for own in (False, True))
