"""Measure the spread of human speech that the forensic metrics are placed against.

Run as `python -m training.human_speech FOLDER`, where FOLDER has a `manifest.jsonl`. It reads the
human clips marked `train_ok`. With `--report` it writes nothing, and shows how the metrics score
the other clips.
"""

import argparse
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

import numpy as np
from sklearn.metrics import roc_auc_score

import scamshield.voice
from scamshield.audio import Samples, decode, find_speech
from scamshield.voice.acoustics import QUANTITIES, measure
from scamshield.voice.forensics import PERCENTILES, place, summarise
from scamshield.voice.verdict import MIN_SPEECH_SECONDS
from training.voice.clips import Clip, read_clips, seeded

_OUTPUT = Path(scamshield.voice.__file__).parent / "data" / "human_speech.toml"
_REPORT_CLIPS_PER_CLASS = 400


def _speech(clips: list[Clip]) -> Iterator[tuple[Clip, Samples]]:
    for clip in clips:
        speech = find_speech(decode(clip.path.read_bytes()))
        if speech.seconds >= MIN_SPEECH_SECONDS:
            yield clip, speech.samples


def spread(clips: list[Clip]) -> str:
    """Return the data file: for each quantity, its value at each of `PERCENTILES`."""
    people = [clip for clip in clips if clip.train_ok and not clip.synthetic]
    rows = [(clip.language, measure(speech)) for clip, speech in _speech(people)]
    languages = Counter(language for language, _ in rows).most_common()
    lines = [
        f"# Written by `python -m training.human_speech` from {len(rows)} human clips "
        f"({', '.join(f'{language} {count}' for language, count in languages)}).",
        f"# Each list holds these percentiles: {', '.join(map(str, PERCENTILES))}.",
    ]
    for name in QUANTITIES:
        values = np.percentile([row[name] for _, row in rows if name in row], PERCENTILES)
        lines.append(f"{name} = {values.round(2).tolist()}")
    return "\n".join(lines) + "\n"


def report(clips: list[Clip]) -> str:
    """Return a table of how far each metric sets synthetic clips apart from other people."""
    shuffled = [clips[index] for index in seeded("report").permutation(len(clips))]
    people = [clip for clip in shuffled if not clip.synthetic and not clip.train_ok]
    machines = [clip for clip in shuffled if clip.synthetic]
    chosen = people[:_REPORT_CLIPS_PER_CLASS] + machines[:_REPORT_CLIPS_PER_CLASS]
    rows = [(clip, asdict(summarise(place(speech)))) for clip, speech in _speech(chosen)]
    human = np.array([not clip.synthetic for clip, _ in rows])
    lines = [
        f"| Metric | Median of {human.sum()} human | Median of {(~human).sum()} synthetic | AUC |",
        "|---|--:|--:|--:|",
    ]
    for name in rows[0][1]:
        scores = np.array([metrics[name] for _, metrics in rows])
        medians = f"{np.median(scores[human]):.0f} | {np.median(scores[~human]):.0f}"
        lines.append(f"| `{name}` | {medians} | {roc_auc_score(human, scores):.2f} |")
    return "\n".join(lines)


def main() -> None:
    """Rewrite the data file, or print the report."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--report", action="store_true")
    arguments = parser.parse_args()
    clips = read_clips(arguments.folder)
    if arguments.report:
        print(report(clips))
    else:
        _OUTPUT.write_text(spread(clips), encoding="utf-8")


if __name__ == "__main__":
    main()
