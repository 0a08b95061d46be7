"""The trained part of the detector: a front end's frames in, a share of the log-odds out."""

from collections.abc import Mapping

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

Weights = Mapping[str, NDArray[np.float32]]

# In standard deviations. It keeps one odd frame from swamping the others.
CLAMP = 5.0
VARIANCE_FLOOR = 1e-4


def run_head(weights: Weights, frames: NDArray[np.float32]) -> float:
    """Score (frame, channel). Weights with no `project` layer are a linear probe."""
    # einsum stays off BLAS, whose idle threads would spin and cost more than these products.
    if "project.weight" in weights:
        standard = np.clip((frames - weights["centre"]) * weights["scale"], -CLAMP, CLAMP)
        hidden = np.einsum("tc,hc->th", standard, weights["project.weight"])
        hidden = _gelu(hidden + weights["project.bias"])
        context = weights["mix.weight"].shape[2]
        padded = np.pad(hidden, ((context // 2, context // 2), (0, 0)))
        mixed = np.einsum(
            "tck,hck->th", sliding_window_view(padded, context, axis=0), weights["mix.weight"]
        )
        frames = _gelu(mixed + weights["mix.bias"])
    return float((pool(frames) * weights["decide.weight"]).sum() + weights["decide.bias"].sum())


def pool(frames: NDArray[np.float32]) -> NDArray[np.float32]:
    """The mean and the spread of each channel over time."""
    return np.concatenate([frames.mean(axis=0), np.sqrt(frames.var(axis=0) + VARIANCE_FLOOR)])


def _gelu(values: NDArray[np.float32]) -> NDArray[np.float32]:
    gate = np.tanh(0.7978845608 * values * (1 + 0.044715 * values * values))
    return np.asarray(0.5 * values * (1 + gate), np.float32)
