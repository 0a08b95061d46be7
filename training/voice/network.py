"""Train the small network that `scamshield.voice.head` runs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn

from scamshield.voice.head import CLAMP, VARIANCE_FLOOR, Weights
from training.voice.examples import Frames

_BATCH = 64


@dataclass(frozen=True)
class Design:
    """A network's size and how it is trained. `context` and `frames` count 20 ms frames."""

    hidden: int = 64
    context: int = 3
    frames: int = 40
    steps: int = 1000
    dropout: float = 0.1
    rate: float = 5e-3


class Network(nn.Module):
    """Transforms each frame, takes the mean and spread over time, and gives one logit."""

    def __init__(self, sample: Tensor, design: Design) -> None:
        super().__init__()
        self.centre = nn.Parameter(sample.mean(0), requires_grad=False)
        self.scale = nn.Parameter(1 / (sample.std(0) + 1e-3), requires_grad=False)
        self.project = nn.Linear(sample.shape[1], design.hidden)
        self.mix = nn.Conv1d(design.hidden, design.hidden, design.context, padding="same")
        self.bend = nn.GELU(approximate="tanh")
        self.drop = nn.Dropout(design.dropout)
        self.decide = nn.Linear(2 * design.hidden, 1)

    def forward(self, frames: Tensor) -> Tensor:
        """(window, frame, channel) to one logit a window."""
        standard = ((frames - self.centre) * self.scale).clamp(-CLAMP, CLAMP)
        hidden = self.bend(self.mix(self.bend(self.project(standard)).transpose(1, 2)))
        mean = hidden.mean(2)
        spread = ((hidden - mean[:, :, None]).square().mean(2) + VARIANCE_FLOOR).sqrt()
        logits: Tensor = self.decide(self.drop(torch.cat([mean, spread], 1)))
        return logits[:, 0]

    def weights(self) -> Weights:
        """The parameters as plain arrays."""
        return {name: value.numpy() for name, value in self.state_dict().items()}


def fit_network(
    windows: Sequence[Frames],
    synthetic: NDArray[np.bool_],
    shares: NDArray[np.float64],
    design: Design,
) -> Weights:
    """Train a network. Each window is drawn in proportion to its entry in `shares`."""
    torch.manual_seed(0)
    rng = np.random.default_rng(0)

    def draw(count: int) -> tuple[Tensor, Tensor]:
        rows = rng.choice(len(windows), count, p=shares)
        starts = rng.integers([len(windows[row]) - design.frames + 1 for row in rows])
        parts = [
            windows[row][at : at + design.frames] for row, at in zip(rows, starts, strict=True)
        ]
        return torch.from_numpy(np.stack(parts)).float(), torch.from_numpy(synthetic[rows]).float()

    network = Network(draw(500)[0].flatten(0, 1), design)
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.05, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimiser, design.rate, total_steps=design.steps, pct_start=0.1
    )
    for _ in range(design.steps):
        frames, labels = draw(_BATCH)
        # Softened labels stop easy generators from pulling the weights ever further.
        loss = nn.functional.binary_cross_entropy_with_logits(network(frames), 0.03 + 0.94 * labels)
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
        schedule.step()
    return network.weights()
