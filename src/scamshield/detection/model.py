"""The trained model: plain arrays in a NumPy archive, which runs no code when loaded."""

import os
from collections.abc import Collection
from dataclasses import dataclass, fields
from functools import cache, cached_property
from hashlib import sha256
from importlib.resources import files
from pathlib import Path
from typing import IO, Any
from zipfile import BadZipFile

import numpy as np
from numpy.typing import NDArray

from scamshield.detection.features import Buckets
from scamshield.detection.types import ScamType

MODEL_SETTING = "SCAMSHIELD_DETECTION_MODEL"
FORMAT_VERSION = 1
# The type model needs fewer buckets than the verdict, and has a column for each type.
TYPE_SHIFT = 4

Floats = NDArray[np.float32]


class ModelError(RuntimeError):
    """The model file is missing or is not one that this version can read."""


@dataclass(frozen=True)
class Model:
    """A calibrated linear model over n-grams, signals and pairs of signals.

    `words` and `letter_runs` hold two numbers a bucket: its weight, and its share of the
    message's squared length. `signal_weights` has single signals on its diagonal and half of
    each pair's weight on either side, so a row's sum is one signal's part in the score.
    """

    bias: Floats
    words: Floats
    letter_runs: Floats
    signal_names: NDArray[np.str_]
    signal_weights: Floats
    type_names: NDArray[np.str_]
    type_bias: Floats
    type_words: Floats
    type_signals: Floats

    def wording_score(self, words: Buckets, letter_runs: Buckets) -> float:
        """Return the log-odds of a scam before any signal is counted."""
        score = float(self.bias)
        for table, buckets in ((self.words, words), (self.letter_runs, letter_runs)):
            weight, squared_length = table.take(buckets, axis=0).sum(axis=0).tolist()
            score += weight / (squared_length**0.5 or 1.0)
        return score

    def weigh(self, names: Collection[str]) -> dict[str, float]:
        """Return what each signal adds to the log-odds, given the others."""
        known = [name for name in names if name in self._signal_rows]
        rows = [self._signal_rows[name] for name in known]
        shares = self.signal_weights.take(rows, axis=0).take(rows, axis=1).sum(axis=1)
        return dict(zip(known, shares.tolist(), strict=True))

    def scam_type(self, words: Buckets, names: Collection[str]) -> ScamType:
        """Return the likeliest type, supposing that the message is a scam."""
        rows = [self._signal_rows[name] for name in names if name in self._signal_rows]
        scores = self.type_words.take(words >> TYPE_SHIFT, axis=0).sum(axis=0)
        scores = scores / (len(words) ** 0.5 or 1.0) + self.type_bias
        scores += self.type_signals.take(rows, axis=0).sum(axis=0)
        return ScamType(self.type_names[scores.argmax()])

    @cached_property
    def name(self) -> str:
        """A name that changes whenever the weights do."""
        digest = sha256(self.words.tobytes() + self.signal_weights.tobytes()).hexdigest()
        return f"scamshield-linear-{digest[:8]}"

    @cached_property
    def _signal_rows(self) -> dict[str, int]:
        return {name: row for row, name in enumerate(self.signal_names.tolist())}

    def save(self, path: Path) -> None:
        """Write the model at half precision, which moves no score by more than 0.01."""
        arrays: dict[str, Any] = {field.name: getattr(self, field.name) for field in fields(self)}
        with path.open("wb") as file:
            np.savez_compressed(file, version=FORMAT_VERSION, **_as_floats(arrays, np.float16))

    @classmethod
    def load(cls, file: IO[bytes]) -> "Model":
        """Read a model that `save` wrote."""
        with np.load(file, allow_pickle=False) as archive:
            if archive["version"] != FORMAT_VERSION:
                raise ValueError(f"its format is {archive['version']}, not {FORMAT_VERSION}")
            arrays = {field.name: archive[field.name] for field in fields(cls)}
        return cls(**_as_floats(arrays, np.float32))


def _as_floats(arrays: dict[str, Any], precision: type[np.floating[Any]]) -> dict[str, Any]:
    return {
        name: array.astype(precision) if array.dtype.kind == "f" else array
        for name, array in arrays.items()
    }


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
