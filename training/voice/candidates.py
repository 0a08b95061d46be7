"""The front ends and heads that we compare, and how one of them is trained and scored."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from scamshield.voice.encoder import load_encoder
from scamshield.voice.excitation import excitation
from scamshield.voice.head import Weights, run_head
from training.voice.examples import Example, Frames, features
from training.voice.network import Design, fit_network
from training.voice.probe import fit_probe
from training.voice.validation import Rows, Scores, labels, left_out_scores, shares

BACKBONE = "openai/whisper-base"
_DEEPEST = 4
_WIDTH = 512


@dataclass(frozen=True)
class Candidate:
    """A head on one depth of the backbone, or on the excitation measures if `depth` is None."""

    name: str
    depth: int | None
    fit: Callable[[Sequence[Frames], NDArray[np.bool_], Scores], Weights]

    def windows(self, examples: Sequence[Example], work: Path) -> list[Frames]:
        """The frames that this head reads, for each example."""
        if self.depth is None:
            return features(examples, work, "excitation", excitation)
        encoder = load_encoder(BACKBONE, _DEEPEST)
        return features(
            examples,
            work,
            f"{Path(BACKBONE).name}-{_DEEPEST}",
            lambda samples: np.concatenate(encoder(samples), axis=1),
            slice(self.depth * _WIDTH, (self.depth + 1) * _WIDTH),
        )

    def validate(self, examples: Sequence[Example], windows: Sequence[Frames]) -> Scores:
        """Score every example with a head trained on the other folds."""

        def score(training: Rows, scored: Rows) -> Scores:
            known = [examples[row] for row in training]
            weights = self.fit([windows[row] for row in training], labels(known), shares(known))
            return np.array([run_head(weights, windows[row].astype(np.float32)) for row in scored])

        return left_out_scores(examples, score)


_SHORT_TRAINING = Design(context=1, frames=16, steps=500, dropout=0.2, rate=2e-3)
_PROBES = [Candidate(f"Whisper depth {n}, linear", n, fit_probe) for n in range(_DEEPEST + 1)]
SHIPPED = {
    "encoder": _PROBES[3],
    "excitation": Candidate("Excitation, network", None, partial(fit_network, design=Design())),
}
OTHERS = [
    *(probe for probe in _PROBES if probe not in SHIPPED.values()),
    Candidate("Whisper depth 3, network", 3, partial(fit_network, design=_SHORT_TRAINING)),
    Candidate("Excitation, linear", None, fit_probe),
]
