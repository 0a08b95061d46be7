"""The corpus is sound, and retraining gives a model that the product can use."""

import json
import os
import subprocess
import sys
from collections import Counter

import numpy as np
import pytest

from scamshield.detection.model import MODEL_SETTING
from training.detection import __main__ as command
from training.detection.calibration import MIX, fit_calibration, held_out_scores
from training.detection.examples import (
    HELD_OUT,
    DataError,
    Example,
    own_examples,
    public_examples,
    written_examples,
)
from training.detection.matrices import Matrices
from training.detection.sources import FOLDS, weight_of

NEW_SCAM = "The zorblat committee will flimflam your quuxcard, wibble soon"


def scan(text, model):
    return subprocess.run(
        [sys.executable, "-m", "scamshield", "scan", "--format", "jsonl", "--text", text],
        env=os.environ | {MODEL_SETTING: str(model)},
        capture_output=True,
        text=True,
    )


def test_the_corpus_covers_every_language_and_shares_no_row_with_the_held_out_sets():
    corpus, held_out = written_examples(), written_examples(HELD_OUT)
    sizes = Counter(example.language for example in corpus)
    assert len(corpus) >= 5900
    assert min(sizes[language] for language in ("en", "hi", "hinglish", "ta", "te", "ml")) >= 300
    assert {e.text for e in corpus}.isdisjoint(e.text for e in held_out)
    assert not any(map(weight_of, held_out))


def test_a_row_for_measuring_only_is_never_trained_on(tmp_path):
    rows = [{"text": "a", "label": "scam", "lang": "en", "train_ok": ok} for ok in (True, False)]
    (tmp_path / "source.jsonl").write_text("\n".join(map(json.dumps, rows)))
    assert [weight_of(example) > 0 for example in public_examples(tmp_path)] == [True, False]
    assert len(own_examples(tmp_path / "source.jsonl")) == 1


def test_each_source_is_scored_by_a_model_that_never_saw_it():
    data = Matrices.of([Example("hello", "legit", source) for fold in FOLDS for source in fold])

    def fit(training):
        seen = {example.source for example in training.examples}
        return lambda rows: np.array([example.source in seen for example in rows.examples])

    assert not held_out_scores(data, fit).any()


def test_calibration_finds_the_line_that_made_the_labels():
    chance = np.random.default_rng(0)
    examples = [Example("", label, source) for source, label in MIX for _ in range(2000)]
    is_scam = np.array([example.is_scam for example in examples])
    # Unit normals at -1 and 1 have log-odds 2x, and one scam in three adds log(1/2).
    line = fit_calibration(examples, chance.normal(np.where(is_scam, 1.0, -1.0)))
    assert line.slope == pytest.approx(2, abs=0.5)
    assert line.offset == pytest.approx(np.log(0.5), abs=0.3)


def test_own_messages_teach_a_model_that_the_setting_loads(tmp_path, monkeypatch):
    own, model = tmp_path / "own.csv", tmp_path / "model.npz"
    rows = (f'"{NEW_SCAM} {word}",scam,kyc' for word in ("sir", "madam", "ji", "friend") * 5)
    own.write_text("\n".join(("text,label,scam_type", *rows)), encoding="utf-8-sig")
    sample = written_examples()[::25]
    monkeypatch.setattr(command, "written_examples", lambda: sample)
    monkeypatch.setattr(sys, "argv", ["train", "--extra", str(own), "--out", str(model)])
    command.main()
    assert json.loads(scan(NEW_SCAM, model).stdout)["scam_type"] == "kyc"
    assert not json.loads(scan("See you at lunch", model).stdout)["scam_detected"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('{"text": "hi", "label": "bad"}', "own.jsonl:2: `label` must be"),
        ('{"label": "scam"}', "own.jsonl:2: the row has no `text`"),
        ('{"text": "hi", "label": "scam", "scam_type": "x"}', "`scam_type` must be"),
        ("{", "own.jsonl:2"),
    ],
)
def test_a_bad_row_of_ones_own_is_named(tmp_path, line, cause):
    (tmp_path / "own.jsonl").write_text("\n" + line)
    with pytest.raises(DataError, match=cause):
        own_examples(tmp_path / "own.jsonl")


def test_a_model_file_that_holds_code_is_refused(tmp_path):
    np.savez(tmp_path / "model.npz", version=np.array([print], dtype=object))
    result = scan("hello", tmp_path / "model.npz")
    assert result.returncode == 2
    assert "Cannot load the detection model" in result.stderr
    assert "Traceback" not in result.stderr
