"""The labelled clips of a folder with a `manifest.jsonl`, and the folds that they fall into."""

import json
import zlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np

# Sources that share speakers or an engine stay together, so that a model scored on one fold has
# met none of its generators. The last of each line are the engines that we run ourselves.
_FOLDS = (
    ("KSingh0405/", "yaph/", "resemble-ai/", "espeak", "flite", "festival"),
    ("neonbjb/", "Edresson/", "OlaWod/", "parrot-tts/", "smc/"),
    ("shivammehta25/", "jaywalnut310/", "jik876/", "styletts2/", "bnriiitb/", "piper"),
    ("AI4Bharat/", "peter-yh-wu/", "kokoro"),
)
FOLD_COUNT = len(_FOLDS)


@dataclass(frozen=True)
class Clip:
    """One recording. `generator` is None for a human voice."""

    path: Path
    generator: str | None
    language: str
    source: str
    train_ok: bool
    made_here: bool

    @property
    def synthetic(self) -> bool:
        return self.generator is not None

    @property
    def fold(self) -> int:
        known = (fold for fold, names in enumerate(_FOLDS) if self.source.startswith(names))
        return next(known, zlib.crc32(self.source.encode()) % FOLD_COUNT)


def read_clips(folder: Path) -> list[Clip]:
    """List the clips whose voice is labelled, leaving out calls."""
    lines = (folder / "manifest.jsonl").read_text(encoding="utf-8").splitlines()
    return [
        Clip(
            path=folder / row["file"],
            generator=(row["generator"] or "unknown") if row["voice"] == "synthetic" else None,
            language=row["lang"],
            source=row["source"],
            train_ok=row["train_ok"],
            made_here=row.get("made_here", False),
        )
        for row in map(json.loads, lines)
        if row["voice"] and not row.get("call")
    ]


def seeded(*names: object) -> np.random.Generator:
    """A random generator that depends only on `names`, so that any one clip can be made again."""
    return np.random.default_rng(zlib.crc32(repr(names).encode()))
