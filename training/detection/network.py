"""A network with one hidden layer, trained on sparse rows.

scikit-learn's own updates every weight at every step, which takes hours with this many
features. This one touches only the features of the batch.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse, special

Array = NDArray[Any]


@dataclass(frozen=True, slots=True)
class Recipe:
    """How a network is trained. Dropping features stops it from leaning on any one wording."""

    hidden_units: int = 16
    epochs: int = 6
    batch_size: int = 64
    feature_dropout: float = 0.5
    feature_rate: float = 0.1
    dense_rate: float = 0.05
    # Keeps the first steps of a rare feature small, which is what regularises it.
    feature_damping: float = 0.01
    seed: int = 0


@dataclass(slots=True)
class Network:
    """Weights from features to hidden units, and from those to classes. Class 0 is "scam"."""

    vectors: Array
    hidden_bias: Array
    output: Array
    output_bias: Array


def fit_network(rows: sparse.csr_matrix, classes: Array, weights: Array, recipe: Recipe) -> Network:
    """Fit by Adagrad. A row that weighs less than 1 is sampled that often instead."""
    chance = np.random.default_rng(recipe.seed)
    units, class_count = recipe.hidden_units, int(classes.max()) + 1
    network = Network(
        vectors=np.zeros((rows.shape[1], units), dtype=np.float32),
        hidden_bias=np.full(units, 0.1, dtype=np.float32),
        output=chance.standard_normal((units, class_count), dtype=np.float32) * units**-0.5,
        output_bias=np.zeros(class_count, dtype=np.float32),
    )
    dense = (network.hidden_bias, network.output, network.output_bias)
    dense_squares = [np.full_like(part, 0.01) for part in dense]
    feature_squares = np.full(rows.shape[1], recipe.feature_damping, dtype=np.float32)
    for _ in range(recipe.epochs):
        order = chance.permutation(np.flatnonzero(chance.random(len(weights)) < weights))
        epoch = _with_dropout(rows[order], recipe.feature_dropout, chance)
        for start in range(0, len(order), recipe.batch_size):
            chosen = order[start : start + recipe.batch_size]
            batch = epoch[start : start + recipe.batch_size]
            used, columns = np.unique(batch.indices, return_inverse=True)
            batch = sparse.csr_matrix((batch.data, columns, batch.indptr), (len(chosen), len(used)))
            hidden = np.maximum(batch @ network.vectors[used] + network.hidden_bias, 0)
            error = special.softmax(hidden @ network.output + network.output_bias, axis=1)
            error[np.arange(len(chosen)), classes[chosen]] -= 1
            error *= np.maximum(weights[chosen], 1)[:, None]
            hidden_error = error @ network.output.T * (hidden > 0)

            gradient = batch.T @ hidden_error
            feature_squares[used] += np.square(gradient).mean(axis=1)
            steps = recipe.feature_rate / np.sqrt(feature_squares[used])
            network.vectors[used] -= gradient * steps[:, None]
            gradients = (hidden_error.sum(axis=0), hidden.T @ error, error.sum(axis=0))
            for part, squares, slope in zip(dense, dense_squares, gradients, strict=True):
                squares += np.square(slope)
                part -= recipe.dense_rate * slope / np.sqrt(squares)
    return network


def _with_dropout(
    rows: sparse.csr_matrix, share: float, chance: np.random.Generator
) -> sparse.csr_matrix:
    rows.data *= (chance.random(rows.nnz, dtype=np.float32) >= share) / np.float32(1 - share)
    rows.eliminate_zeros()
    return rows
