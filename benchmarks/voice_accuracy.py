"""How well the shipped voice detector does on clips that it was not trained or calibrated on.

Run as `python -m benchmarks.voice_accuracy --data FOLDER`. It scores every clip whose `train_ok`
is false, through the same code as the API, and fails unless every target is met.
"""

import argparse
import json
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict, dataclass
from functools import cache
from multiprocessing import get_context
from pathlib import Path

import numpy as np

from scamshield.audio import decode
from scamshield.voice import Classification, VoiceModel, check_voice
from training.voice.channel import phone_line
from training.voice.clips import Clip, read_clips, seeded
from training.voice.metrics import equal_error_rate

MAX_EQUAL_ERROR = {"clean": 0.12, "phone": 0.18}
MAX_HUMANS_ACCUSED = 0.05
MAX_UNCERTAIN = 0.20
_LANGUAGES = ("en", "hi", "ta", "te", "ml")


@dataclass(frozen=True)
class Result:
    """The verdict on one clip over one line."""

    clip: Clip
    line: str
    verdict: Classification
    p_synthetic: float | None
    speech_seconds: float


@cache
def loaded_model() -> VoiceModel:
    """Return the voice model, loaded once in each process."""
    model = VoiceModel()
    if model.load() != "ready":
        raise RuntimeError(model.failure)
    return model


def _judge(clip: Clip) -> list[Result]:
    clean = decode(clip.path.read_bytes())
    results = []
    for line, samples in (("clean", clean), ("phone", phone_line(clean, seeded(clip.path.name)))):
        verdict = check_voice(samples, loaded_model())
        results.append(
            Result(clip, line, verdict.classification, verdict.p_synthetic, verdict.speech_seconds)
        )
    return results


def _equal_error(results: Sequence[Result]) -> float:
    """A clip that got no score counts as a toss-up, so that it cannot flatter the figure."""
    scores = np.array([0.5 if r.p_synthetic is None else r.p_synthetic for r in results])
    synthetic = np.array([r.clip.synthetic for r in results], dtype=bool)
    return equal_error_rate(scores[~synthetic], scores[synthetic])


def _share(results: Sequence[Result], verdict: Classification) -> float:
    return sum(r.verdict is verdict for r in results) / len(results) if results else float("nan")


def _accused(results: Sequence[Result]) -> float:
    return _share([r for r in results if not r.clip.synthetic], Classification.AI_GENERATED)


def _uncertain(results: Sequence[Result]) -> float:
    return _share(results, Classification.UNCERTAIN)


def _synthetic_called(verdict: Classification) -> Callable[[Sequence[Result]], float]:
    return lambda results: _share([r for r in results if r.clip.synthetic], verdict)


_COLUMNS = {
    "Equal error": _equal_error,
    "Humans called AI": _accused,
    "Synthetic called AI": _synthetic_called(Classification.AI_GENERATED),
    "Synthetic called human": _synthetic_called(Classification.HUMAN),
    "Uncertain": _uncertain,
}


def _on(line: str, results: Sequence[Result]) -> list[Result]:
    return [result for result in results if result.line == line]


def _table(title: str, results: Sequence[Result], group: Callable[[Result], str | None]) -> None:
    """Print a row for each group. Each cell is clean / phone line, in percent."""
    print(f"\n| {title} | Human, synthetic clips | {' | '.join(_COLUMNS)} |")
    print("|---" * (len(_COLUMNS) + 2) + "|")
    groups = {result.clip: group(result) for result in _on("clean", results)}
    for name in sorted({name for name in groups.values() if name}):
        members = [result for result in results if groups[result.clip] == name]
        synthetic = sum(result.clip.synthetic for result in _on("clean", members))
        cells = [name, f"{len(members) // 2 - synthetic}, {synthetic}"]
        for measure in _COLUMNS.values():
            rates = [measure(_on(line, members)) for line in MAX_EQUAL_ERROR]
            cells.append("" if np.isnan(rates[0]) else " / ".join(f"{100 * r:.1f}" for r in rates))
        print(f"| {' | '.join(cells)} |")


def _length(result: Result) -> str:
    seconds = result.speech_seconds
    return (
        "0-2 s" if seconds < 2 else "2-4 s" if seconds < 4 else "4-6 s" if seconds < 6 else "6-8 s"
    )


def _stated_probability(result: Result) -> str | None:
    if result.p_synthetic is None:
        return None
    fifth = min(int(result.p_synthetic * 5), 4)
    return f"{fifth / 5:.1f}-{(fifth + 1) / 5:.1f}"


def _report(results: Sequence[Result]) -> None:
    _table(
        "Language", results, lambda r: r.clip.language if r.clip.language in _LANGUAGES else "other"
    )
    _table("Speech", results, _length)
    _table("Human source", results, lambda r: None if r.clip.synthetic else r.clip.source)
    _table("Clean p_synthetic", results, _stated_probability)
    print("\n| Generator | Clips | Equal error against all humans | Called AI | Called human |")
    print("|---" * 5 + "|")
    for name in sorted({r.clip.generator for r in results if r.clip.generator}):
        members = [r for r in results if r.clip.generator in (name, None)]
        cells = [
            " / ".join(
                f"{100 * _COLUMNS[column](_on(line, members)):.0f}" for line in MAX_EQUAL_ERROR
            )
            for column in ("Equal error", "Synthetic called AI", "Synthetic called human")
        ]
        count = sum(r.clip.synthetic for r in _on("clean", members))
        print(f"| {name} | {count} | {' | '.join(cells)} |")


def _strangers(results: Sequence[Result], trained: Sequence[Clip]) -> list[Result]:
    """Leave out every source and generator that gave, or may have given, a clip to training."""
    sources = {clip.source for clip in trained}
    generators = {clip.generator for clip in trained if clip.generator} | {"unknown"}
    return [
        r for r in results if r.clip.source not in sources and r.clip.generator not in generators
    ]


def _targets_met(results: Sequence[Result]) -> bool:
    met = True
    print()
    for line, most_error in MAX_EQUAL_ERROR.items():
        limits = {"Equal error": most_error, "Humans called AI": MAX_HUMANS_ACCUSED}
        for column, limit in (limits | {"Uncertain": MAX_UNCERTAIN}).items():
            rate = _COLUMNS[column](_on(line, results))
            met &= rate <= limit
            outcome = "met" if rate <= limit else "MISSED"
            print(f"{column}, {line}: {rate:.1%} against {limit:.0%}, {outcome}")
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="folder with manifest.jsonl")
    parser.add_argument("--clips", type=int, help="score a fixed random sample of this size")
    parser.add_argument("--jobs", type=int, default=1, help="processes to use")
    parser.add_argument("--scores", type=Path, help="write each clip's result here as JSON lines")
    arguments = parser.parse_args()
    every_clip = read_clips(arguments.data)
    clips = [clip for clip in every_clip if not clip.train_ok]
    clips = [clips[i] for i in seeded("accuracy").permutation(len(clips))[: arguments.clips]]
    with ProcessPoolExecutor(arguments.jobs, get_context("spawn")) as pool:
        results = [result for pair in pool.map(_judge, clips, chunksize=16) for result in pair]
    if arguments.scores:
        rows = (json.dumps(asdict(result), default=str) + "\n" for result in results)
        arguments.scores.write_text("".join(rows))
    strangers = _strangers(results, [clip for clip in every_clip if clip.train_ok])
    _table("Clips", strangers, lambda r: "Source and generator never met")
    _table("Clips", results, lambda r: "All that were not trained on")
    _report(results)
    return 0 if _targets_met(strangers) else 1


if __name__ == "__main__":
    sys.exit(main())
