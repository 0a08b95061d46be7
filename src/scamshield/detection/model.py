"""The trained model: plain arrays in a NumPy archive, which runs no code when loaded."""

import os
from collections.abc import Collection
from dataclasses import dataclass, fields
from functools import cache, cached_property
from hashlib import sha256
from importlib.resources import files
from pathlib import Path
from typing import IO, Any, NamedTuple
from zipfile import BadZipFile

import numpy as np
from numpy.typing import NDArray

from scamshield.detection.features import BUCKETS, TextFeatures
from scamshield.detection.types import ScamType

MODEL_SETTING = "SCAMSHIELD_DETECTION_MODEL"
FORMAT_VERSION = 1
# Added to the counts of known words and letter runs before scaling by them, so that the few
# features of a very short message cannot each carry the weight of a whole sentence.
LENGTH_PIVOTS = (20, 150)
# The type model needs fewer buckets than the verdict, and has a column for each type.
TYPE_SHIFT = 5

Floats = NDArray[np.float32]


class ModelError(RuntimeError):
    """The model file is missing or is not one that this version can read."""


class Score(NamedTuple):
    """The log-odds of a scam, and how much lower they would be without each signal."""

    log_odds: float
    weights: dict[str, float]


@dataclass(frozen=True)
class Model:
    """The calibrated sum of a small network over n-grams and signals, and a linear signal model.

    The network has one hidden layer. Its first output stands for scams and the others for kinds
    of harmless message. `signal_pairs` has single signals on its diagonal and each pair's weight
    on both sides of it. `unaccused_bias` applies where no signal speaks against the sender.
    """

    buckets: NDArray[np.int32]
    bucket_vectors: NDArray[np.int8]
    bucket_scale: Floats
    signal_names: NDArray[np.str_]
    signal_accuses: NDArray[np.bool_]
    unaccused_bias: Floats
    signal_vectors: Floats
    hidden_bias: Floats
    output: Floats
    output_bias: Floats
    network_weight: Floats
    signal_pairs: Floats
    bias: Floats
    type_names: NDArray[np.str_]
    type_words: Floats
    type_signals: Floats
    type_bias: Floats

    def score(self, features: TextFeatures, signals: Collection[str]) -> Score:
        """Score a message, and again with each of its signals left out."""
        names, rows = self._known(signals)
        vectors = self.signal_vectors.take(rows, axis=0)
        hidden = np.empty((len(rows) + 1, len(self.hidden_bias)), dtype=np.float32)
        hidden[:] = self._text_vector(features) + vectors.sum(axis=0)
        hidden[1:] -= vectors
        outputs = np.maximum(hidden, 0) @ self.output + self.output_bias
        network = outputs[:, 0] - np.logaddexp.reduce(outputs[:, 1:], axis=1)
        network *= self.network_weight
        accuses = self.signal_accuses.take(rows)
        if (accusing := np.count_nonzero(accuses)) == 0:
            network += self.unaccused_bias
        elif accusing == 1:
            network[1:][accuses] += self.unaccused_bias
        pairs = self.signal_pairs.take(rows, axis=0).take(rows, axis=1)
        log_odds = network[0] + (pairs.sum() + pairs.trace()) / 2 + self.bias
        weights = network[0] - network[1:] + pairs.sum(axis=1)
        return Score(float(log_odds), dict(zip(names, weights.tolist(), strict=True)))

    def scam_type(self, features: TextFeatures, signals: Collection[str]) -> ScamType:
        """Return the likeliest type, supposing that the message is a scam."""
        scores = self.type_words.take(features.words >> TYPE_SHIFT, axis=0).sum(axis=0)
        scores = scores / (len(features.words) ** 0.5 or 1.0) + self.type_bias
        scores += self.type_signals.take(self._known(signals)[1], axis=0).sum(axis=0)
        return ScamType(self.type_names[scores.argmax()])

    @cached_property
    def name(self) -> str:
        """A name that changes whenever the weights do."""
        digest = sha256(self.bucket_vectors.tobytes() + self.bias.tobytes()).hexdigest()
        return f"scamshield-ngram-{digest[:8]}"

    def _text_vector(self, features: TextFeatures) -> Floats:
        vector = self.hidden_bias
        for buckets, pivot in zip(features, LENGTH_PIVOTS, strict=True):
            rows = self._bucket_rows.take(buckets)
            rows = rows[rows >= 0]
            scale = np.full(len(rows), (len(rows) + pivot) ** -0.5, dtype=np.float32)
            vector = vector + scale @ self.bucket_vectors.take(rows, axis=0) * self.bucket_scale
        return vector

    def _known(self, signals: Collection[str]) -> tuple[list[str], list[int]]:
        names = [name for name in signals if name in self._signal_rows]
        return names, [self._signal_rows[name] for name in names]

    @cached_property
    def _bucket_rows(self) -> NDArray[np.int32]:
        rows = np.full(2 * BUCKETS, -1, dtype=np.int32)
        rows[self.buckets] = np.arange(len(self.buckets))
        return rows

    @cached_property
    def _signal_rows(self) -> dict[str, int]:
        return {name: row for row, name in enumerate(self.signal_names.tolist())}

    def save(self, path: Path) -> None:
        """Write the model; a reader of `path` sees the old file or the new one, never a part."""
        arrays: dict[str, Any] = {field.name: getattr(self, field.name) for field in fields(self)}
        draft = path.with_name(path.name + ".draft")
        with draft.open("wb") as file:
            np.savez_compressed(file, version=FORMAT_VERSION, **arrays)
        draft.replace(path)

    @classmethod
    def load(cls, file: IO[bytes]) -> "Model":
        """Read a model that `save` wrote."""
        with np.load(file, allow_pickle=False) as archive:
            if archive["version"] != FORMAT_VERSION:
                raise ValueError(f"its format is {archive['version']}, not {FORMAT_VERSION}")
            return cls(**{field.name: archive[field.name] for field in fields(cls)})


@cache
def active_model() -> Model:
    """Return the model that the setting names, or else the one in the package."""
    chosen = os.environ.get(MODEL_SETTING)
    path = Path(chosen) if chosen else files("scamshield.detection") / "data" / "model.npz"
    try:
        with path.open("rb") as file:
            return Model.load(file)
    except (OSError, ValueError, KeyError, TypeError, EOFError, BadZipFile) as error:
        raise ModelError(f"Cannot load the detection model {path}: {error}") from error


def model_name() -> str:
    """Load the model if need be, and return its name."""
    return active_model().name
