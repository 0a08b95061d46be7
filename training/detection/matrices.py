"""Turn examples into sparse matrices, by the very code that reads a message in the product."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np
from scipy import sparse

from scamshield.detection.evidence import GROUPS, SET_WEIGHTS
from scamshield.detection.features import BUCKETS, text_features
from scamshield.detection.reading import read
from training.detection.examples import Example
from training.detection.network import Array

SIGNALS = [name for name in GROUPS if name not in SET_WEIGHTS]


@dataclass(frozen=True, slots=True)
class Matrices:
    """One row an example, with a 1 for each feature that it has."""

    examples: Sequence[Example]
    words: sparse.csr_matrix
    letter_runs: sparse.csr_matrix
    signals: sparse.csr_matrix
    # Column `i * len(SIGNALS) + j` is the pair i < j, or signal i alone where they are equal.
    signal_pairs: sparse.csr_matrix

    @classmethod
    def of(cls, examples: Sequence[Example]) -> "Matrices":
        """Read every example."""
        columns = {name: column for column, name in enumerate(SIGNALS)}
        words, letter_runs, signals, pairs = [], [], [], []
        for example in examples:
            reading = read(example.text)
            features = text_features(reading.masked)
            found = sorted(columns[name] for name in reading.evidence)
            words.append(features.words)
            letter_runs.append(features.letter_runs)
            signals.append(np.array(found))
            both = combinations_with_replacement(found, 2)
            pairs.append(np.array([one * len(SIGNALS) + other for one, other in both]))
        return cls(
            examples,
            ones_at(words, 2 * BUCKETS),
            ones_at(letter_runs, 2 * BUCKETS),
            ones_at(signals, len(SIGNALS)),
            ones_at(pairs, len(SIGNALS) ** 2),
        )

    def select(self, chosen: Sequence[bool] | Array) -> "Matrices":
        """Return the rows that are marked."""
        rows = np.flatnonzero(chosen)
        blocks = (self.words, self.letter_runs, self.signals, self.signal_pairs)
        return Matrices(
            [self.examples[row] for row in rows.tolist()], *(block[rows] for block in blocks)
        )


def ones_at(rows: Sequence[Array], width: int) -> sparse.csr_matrix:
    """Return a matrix with a 1 in the listed columns of each row."""
    columns = np.concatenate(rows).astype(np.int32)
    starts = np.cumsum([0, *map(len, rows)])
    return sparse.csr_matrix(
        (np.ones(len(columns), np.float32), columns, starts), (len(rows), width)
    )


def scaled_by_length(block: sparse.csr_matrix, pivot: float) -> sparse.csr_matrix:
    """Divide each row by the root of its number of features plus `pivot`."""
    return sparse.diags((np.diff(block.indptr) + pivot) ** -0.5) @ block
