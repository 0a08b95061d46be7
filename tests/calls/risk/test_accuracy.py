"""Floors on whole calls, which catch a change to the model or a lexicon that harms calls."""

import json
from pathlib import Path

import pytest

from benchmarks.call_accuracy import (
    SCRIPT_TARGET,
    Call,
    fragments,
    replay,
    report,
    script_as_text,
    typed,
)
from benchmarks.call_scripts import load

ROBOCALLS = Path(__file__).parents[4] / "shared" / "data" / "text" / "ftc_robocalls.jsonl"


def test_the_tuning_scripts_meet_the_target():
    assert report("dev", map(script_as_text, load("dev", "en")), SCRIPT_TARGET)


def test_a_missed_fraud_fails_the_target():
    assert not report(
        "missed", [Call("chat", True, typed(["See you at lunch."], "en"), 1.0)], SCRIPT_TARGET
    )


@pytest.mark.skipif(not ROBOCALLS.exists(), reason="needs the public robocalls in ../shared/data")
def test_most_real_scam_robocalls_reach_high():
    rows = map(json.loads, ROBOCALLS.read_text(encoding="utf-8").splitlines())
    texts = [row["text"] for row in rows if row["label"] == "scam"][:10]
    outcomes = [replay(Call("robocall", True, typed(fragments(text), "en"))) for text in texts]
    assert sum(outcome.high_seconds is not None for outcome in outcomes) >= 8
