"""Fit an uncalibrated model: the network, the linear signal model and the scam types."""

from typing import Any

import numpy as np
from scipy import sparse
from sklearn.linear_model import LogisticRegression

from scamshield.detection.evidence import GROUPS
from scamshield.detection.features import BUCKETS
from scamshield.detection.model import LENGTH_PIVOTS, TYPE_SHIFT, Model
from training.detection.matrices import SIGNALS, Matrices, ones_at, scaled_by_length
from training.detection.network import Array, Recipe, fit_network
from training.detection.sources import kind_of, weight_of

_FEWEST_USES = 2
_SIGNAL_VALUE = 0.12
_SINGLE_VALUE, _PAIR_VALUE = 0.3, 0.1
# Trained apart, the signal model cannot leave the work to n-grams, and so still holds where a
# new source's wording is unfamiliar.
_SIGNAL_MODEL_SHARE = 0.55
# A scam claims, asks, presses or offers something. With none of that, wording alone must say more.
_UNACCUSED_BIAS = -2.0


def fit_model(data: Matrices, recipe: Recipe | None = None) -> Model:
    """Fit on the rows that may be trained on."""
    data = data.select([weight_of(example) > 0 for example in data.examples])
    weights = np.array([weight_of(example) for example in data.examples], dtype=np.float32)
    pairs, bias = _fit_signal_pairs(data, weights)
    parts = {
        **_fit_network(data, weights, recipe or Recipe()),
        **_fit_types(data),
        "signal_names": np.array(SIGNALS),
        "signal_accuses": np.array([GROUPS[name] != "reassurance" for name in SIGNALS]),
        "unaccused_bias": np.array(_UNACCUSED_BIAS),
        "network_weight": np.array(1.0),
        "signal_pairs": pairs * _SIGNAL_MODEL_SHARE,
        "bias": np.array(bias * _SIGNAL_MODEL_SHARE),
    }
    return Model(**{name: _single_precision(array) for name, array in parts.items()})


def text_matrix(data: Matrices, buckets: Array) -> sparse.csr_matrix:
    """Return the known n-grams, scaled as the product scales them."""
    words, letter_runs = (
        scaled_by_length(block[:, buckets], pivot)
        for block, pivot in zip((data.words, data.letter_runs), LENGTH_PIVOTS, strict=True)
    )
    return words + letter_runs


def known_buckets(data: Matrices) -> Array:
    """Return the n-grams that several messages share; one seen once only names its message."""
    originals = data.select([not example.is_variant for example in data.examples])
    uses = np.asarray((originals.words + originals.letter_runs).sum(axis=0)).ravel()
    return np.flatnonzero(uses >= _FEWEST_USES).astype(np.int32)


def _fit_network(data: Matrices, weights: Array, recipe: Recipe) -> dict[str, Array]:
    buckets = known_buckets(data)
    rows = sparse.hstack([text_matrix(data, buckets), data.signals * _SIGNAL_VALUE])
    classes = np.array([kind_of(example) for example in data.examples])
    network = fit_network(rows.tocsr().astype(np.float32), classes, weights, recipe)
    vectors = network.vectors[: len(buckets)]
    scale = np.abs(vectors).max() / 127
    return {
        "buckets": buckets,
        "bucket_vectors": np.round(vectors / scale).astype(np.int8),
        "bucket_scale": np.array(scale),
        "signal_vectors": network.vectors[len(buckets) :] * _SIGNAL_VALUE,
        "hidden_bias": network.hidden_bias,
        "output": network.output,
        "output_bias": network.output_bias,
    }


def _fit_signal_pairs(data: Matrices, weights: Array) -> tuple[Array, float]:
    values = np.where(np.eye(len(SIGNALS)), _SINGLE_VALUE, _PAIR_VALUE)
    learner = LogisticRegression(C=3, solver="liblinear", random_state=0)
    labels = [example.is_scam for example in data.examples]
    learner.fit(data.signal_pairs @ sparse.diags(values.ravel()), labels, weights)
    upper = learner.coef_.reshape(values.shape) * values
    return upper + np.triu(upper, 1).T, float(learner.intercept_[0])


def _fit_types(data: Matrices) -> dict[str, Array]:
    data = data.select(
        [e.is_scam and not e.is_variant and e.topic not in ("", "other") for e in data.examples]
    )
    width = BUCKETS >> TYPE_SHIFT
    words = ones_at(np.split(data.words.indices >> TYPE_SHIFT, data.words.indptr[1:-1]), width)
    rows = sparse.hstack([scaled_by_length(words, 1e-9), data.signals * _SINGLE_VALUE]).tocsr()
    learner = LogisticRegression(C=30, tol=1e-3, max_iter=300)
    learner.fit(rows, [example.topic for example in data.examples])
    return {
        "type_names": learner.classes_.astype(str),
        # Coarse weights compress well, and the leading type rarely depends on finer ones.
        "type_words": np.round(learner.coef_.T[:width] * 16) / 16,
        "type_signals": learner.coef_.T[width:] * _SINGLE_VALUE,
        "type_bias": learner.intercept_,
    }


def _single_precision(array: Array) -> Any:
    return np.asarray(array, dtype=np.float32, order="C") if array.dtype.kind == "f" else array
