"""Cut training windows from clips, and keep them and their features on disk."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray
from rich.progress import track

from scamshield.audio import SAMPLE_RATE, Samples, decode, find_speech
from training.voice.channel import degrade, phone_line
from training.voice.clips import Clip, seeded

Frames = NDArray[np.float16]
_T = TypeVar("_T", bound=np.generic)

# Each clip is heard several ways. "clean" and "phone" are the two that we measure on.
_LINES = ("clean", "phone", "wide", "narrow")
_WINDOW_SECONDS = (1.4, 2.5)
_SHORTEST_SECONDS = 0.8


@dataclass(frozen=True)
class Example:
    """One window of one clip over one line."""

    clip: Clip
    view: int

    @property
    def line(self) -> str:
        return _LINES[self.view]

    @property
    def name(self) -> str:
        return f"{self.clip.path.stem}-{self.view}.npy"


def list_examples(clips: Sequence[Clip], work: Path) -> list[Example]:
    """Cut the windows that `work` does not hold yet. Those with too little speech are dropped."""
    if forbidden := [clip for clip in clips if not clip.train_ok]:
        raise ValueError(f"{forbidden[0].path} may be used only to measure")
    examples = [Example(clip, view) for clip in clips for view in _views(clip)]
    windows = _cached(examples, work / "windows", _cut)
    return [
        example
        for example, window in zip(examples, windows, strict=True)
        if len(window) >= _SHORTEST_SECONDS * SAMPLE_RATE
    ]


def features(
    examples: Sequence[Example],
    work: Path,
    name: str,
    front_end: Callable[[Samples], Samples],
    channels: slice = slice(None),
) -> list[Frames]:
    """Run a front end over each window, unless `work` holds the result under `name`."""

    def run(example: Example) -> Frames:
        return front_end(np.load(work / "windows" / example.name)).astype(np.float16)

    return [np.array(frames[:, channels]) for frames in _cached(examples, work / name, run)]


def _views(clip: Clip) -> Sequence[int]:
    """A re-synthesised copy gets two views, drawn evenly so that no line favours a class."""
    if clip.made_here and clip.source != clip.generator:
        return sorted(seeded(clip.path.name).permutation(len(_LINES))[:2].tolist())
    return range(len(_LINES))


def _cut(example: Example) -> Samples:
    rng = seeded(example.name)
    samples, first, end = _recording(example.clip.path)
    length = int(rng.uniform(*_WINDOW_SECONDS) * SAMPLE_RATE)
    # Only a little more than the window goes through the codecs, which are slow.
    part = length + SAMPLE_RATE
    start = rng.integers(first, max(end - part, first) + 1)
    samples = samples[start : start + part]
    if example.line == "phone":
        samples = phone_line(samples, rng)
    elif example.line != "clean":
        samples = degrade(samples, rng, narrow=example.line == "narrow")
    speech = find_speech(samples).samples
    return speech[rng.integers(max(len(speech) - length, 0) + 1) :][:length]


@lru_cache(maxsize=1)
def _recording(path: Path) -> tuple[Samples, int, int]:
    samples = decode(path.read_bytes())
    spans = find_speech(samples).spans or ((0, len(samples)),)
    return samples, spans[0][0], spans[-1][1]


def _cached(
    examples: Sequence[Example], folder: Path, make: Callable[[Example], NDArray[_T]]
) -> Iterator[NDArray[_T]]:
    folder.mkdir(parents=True, exist_ok=True)
    missing = [example for example in examples if not (folder / example.name).exists()]
    for example in track(missing, folder.name, disable=not missing):
        # Renamed into place, so that an interrupted run leaves nothing half written.
        partial = folder / f"partial-{example.name}"
        np.save(partial, make(example))
        partial.replace(folder / example.name)
    return (np.load(folder / example.name, mmap_mode="r") for example in examples)
