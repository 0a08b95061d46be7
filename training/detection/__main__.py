"""Retrain the verdict, scam-type and language models."""

import argparse
import json
import sys
from dataclasses import asdict
from functools import partial
from pathlib import Path

import numpy as np

from scamshield.detection.model import MODEL_SETTING, Model
from training.detection.calibration import (
    MIX,
    Calibration,
    fit_calibration,
    held_out_scores,
    model_scores,
)
from training.detection.examples import (
    DataError,
    Example,
    own_examples,
    public_examples,
    written_examples,
)
from training.detection.fit import fit_model
from training.detection.language import fit_language
from training.detection.matrices import Matrices
from training.detection.variants import variants

PACKAGE = Path(__file__).parents[2] / "src" / "scamshield"
CALIBRATION = Path(__file__).with_name("calibration.json")
_CLEAR_SCAM = 0.9


def train(examples: list[Example]) -> tuple[Model, Calibration]:
    """Fit a calibrated model; without the public sources, reuse the last calibration."""
    data = Matrices.of([*examples, *variants(examples)])
    if {(example.source, example.label) for example in examples}.issuperset(MIX):
        print("Calibrating on held-out sources", file=sys.stderr)
        scores = held_out_scores(data, lambda rest: partial(model_scores, fit_model(rest)))
        calibration = fit_calibration(data.examples, scores)
        # Where a source does not tell spam from fraud, a clear scam must not teach "marketing".
        undecided = np.array([example.label == "spam_or_scam" for example in data.examples])
        data = data.select(~(undecided & (calibration.probabilities(scores) > _CLEAR_SCAM)))
    else:
        print("The public sources are missing, so the calibration is approximate", file=sys.stderr)
        calibration = Calibration(**json.loads(CALIBRATION.read_text(encoding="utf-8")))
    return calibration.applied_to(fit_model(data)), calibration


def main() -> None:
    """Read the arguments, train, and write the model files."""
    parser = argparse.ArgumentParser(prog="python -m training.detection", description=__doc__)
    parser.add_argument("--data", type=Path, help="folder of the public JSONL files")
    parser.add_argument(
        "--extra", type=Path, action="append", default=[], help="your own labelled JSONL or CSV"
    )
    parser.add_argument(
        "--out", type=Path, help=f"write a file for {MODEL_SETTING}, leaving the package as it is"
    )
    options = parser.parse_args()
    if options.out and not options.out.parent.is_dir():
        parser.error(f"--out: the folder {options.out.parent} does not exist")
    try:
        examples = [example for path in options.extra for example in own_examples(path)]
        examples += written_examples() + (public_examples(options.data) if options.data else [])
    except DataError as error:
        parser.error(str(error))
    examples = [example for example in examples if example.train_ok]
    print(f"Training on {len(examples):,} messages", file=sys.stderr)
    model, calibration = train(examples)
    path = options.out or PACKAGE / "detection" / "data" / "model.npz"
    model.save(path)
    if not options.out:
        _write_json(CALIBRATION, asdict(calibration))
        _write_json(PACKAGE / "text" / "data" / "latin_model.json", asdict(fit_language(examples)))
    print(f"Wrote {model.name} to {path}")


def _write_json(path: Path, value: object) -> None:
    path.write_text(json.dumps(value, separators=(",", ":")) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
