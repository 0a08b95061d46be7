"""Train the synthetic-voice detector from the clips marked `train_ok` and audio made here.

It needs the `train-voice` extra, eSpeak NG, Flite and Festival. Finished steps are kept in the
work folder, so a second run repeats only the fitting.
"""

import argparse
import json
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from platformdirs import user_cache_path
from safetensors.numpy import save

from training.voice.calibration import calibrate
from training.voice.candidates import BACKBONE, OTHERS, SHIPPED
from training.voice.clips import read_clips
from training.voice.engines import KOKORO
from training.voice.examples import Example, list_examples
from training.voice.synthesis import synthesise
from training.voice.validation import errors_by_generator, labels, shares, summary

_SHIPPED_FILE = Path(__file__).parents[2] / "src/scamshield/voice/data/detector.safetensors"


def train(examples: Sequence[Example], work: Path, output: Path) -> None:
    """Fit each head, give them an equal say, and calibrate their sum on the folds."""
    synthetic, weighing = labels(examples), shares(examples)
    total = np.zeros(len(examples))
    heads = {}
    for part, candidate in SHIPPED.items():
        windows = candidate.windows(examples, work)
        scores = candidate.validate(examples, windows)
        print(f"| {candidate.name} | {summary(examples, scores)} |", flush=True)
        total += scores / scores.std()
        heads[part] = (dict(candidate.fit(windows, synthetic, weighing)), scores.std())
    print(f"| Both together | {summary(examples, total)} |")
    for made_here in (False, True):
        errors = errors_by_generator(examples, total, "clean", made_here=made_here)
        print(", ".join(f"{name} {error:.0%}" for name, error in errors.items()))

    calibration = calibrate(total, synthetic, weighing)
    tensors: dict[str, NDArray[np.float32]] = {}
    for part, (weights, spread) in heads.items():
        gain = np.float32(calibration.slope / spread)
        offset = np.float32(calibration.offset / len(heads))
        weights["decide.weight"] = weights["decide.weight"] * gain
        weights["decide.bias"] = weights["decide.bias"] * gain + offset
        tensors |= {f"{part}/{name}": value for name, value in weights.items()}
    card = {
        "name": f"{Path(BACKBONE).name}+excitation",
        "backbone": BACKBONE,
        "layers": SHIPPED["encoder"].depth,
        "uncertain_band": calibration.uncertain_band,
    }
    output.write_bytes(save(tensors, {"card": json.dumps(card)}))
    print(f"Wrote {output} from {len(examples)} windows: {calibration}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training.voice", description=__doc__)
    add = parser.add_argument
    add("--data", type=Path, required=True, help="folder with manifest.jsonl")
    add("--work", type=Path, default=user_cache_path("scamshield") / "voice-training")
    add("--output", type=Path, default=_SHIPPED_FILE)
    add("--kokoro-voices", default=KOKORO, help="model or folder that has voices/*.bin")
    add("--compare", action="store_true", help="then score the candidates that are not shipped")
    arguments = parser.parse_args()
    if not (arguments.data / "manifest.jsonl").is_file():
        parser.error(f"{arguments.data} has no manifest.jsonl")
    clips = [clip for clip in read_clips(arguments.data) if clip.train_ok]
    humans = [clip for clip in clips if not clip.synthetic]
    clips += synthesise(humans, arguments.work / "synthetic", arguments.kokoro_voices)
    examples = list_examples(clips, arguments.work)
    print("| Equal error, clean / phone | Outside generators | Our own audio |\n|---|---|---|")
    train(examples, arguments.work, arguments.output)
    for candidate in OTHERS if arguments.compare else ():
        scores = candidate.validate(examples, candidate.windows(examples, arguments.work))
        print(f"| {candidate.name} | {summary(examples, scores)} |", flush=True)


if __name__ == "__main__":
    main()
