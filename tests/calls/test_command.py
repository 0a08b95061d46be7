"""`scamshield call`."""

import json

import numpy as np
import pytest
from typer.testing import CliRunner

from scamshield.cli import app
from scamshield.pretrained import ModelUnavailableError
from tests.calls.support import DEMAND, FRAUD, SMALL_TALK
from tests.calls.test_scenarios import SUMMARY_FIELDS
from tests.voice.sounds import RATE, wav


def run(*arguments, **options):
    return CliRunner().invoke(app, ["call", *map(str, arguments)], **options)


@pytest.fixture
def recording(tmp_path):
    path = tmp_path / "call.wav"
    path.write_bytes(wav(np.zeros(9 * RATE)))
    return path


def test_each_file_gets_a_row_in_order(recogniser, recording, tmp_path):
    recogniser.lines = [SMALL_TALK, "", DEMAND]
    (tmp_path / "empty.txt").write_text("\n")
    (tmp_path / "latin.txt").write_bytes(b"caf\xe9")
    files = [
        recording,
        tmp_path / "missing.mp3",
        tmp_path / "empty.txt",
        tmp_path / "latin.txt",
        "-",
    ]

    result = run(*files, "--format", "jsonl", "--language", "ta", input=recording.read_bytes())

    fraud, missing, empty, latin, quiet = rows = list(map(json.loads, result.stdout.splitlines()))
    assert [row["file"] for row in rows] == list(map(str, files))
    assert set(SUMMARY_FIELDS.split()) <= set(fraud)
    assert (fraud["final_call_label"], fraud["first_alert_seconds"]) == ("FRAUD", 6)
    assert (fraud["session_status"], fraud["chunks_processed"], fraud["language"]) == (
        "ended",
        5,
        "Tamil",
    )
    assert (quiet["final_call_label"], quiet["first_alert_seconds"]) == ("SAFE", None)
    assert (
        "No such file" in missing["error"]
        and "empty" in empty["error"]
        and "UTF-8" in latin["error"]
    )
    assert result.exit_code == 2


def test_the_chart_rises_where_the_alert_is_marked(recogniser, recording):
    recogniser.lines = [SMALL_TALK, "", DEMAND]

    result = run(recording, env={"COLUMNS": "80"})

    heading, *lines = result.stdout.splitlines()
    above_40, axis, times, alert = lines[2], lines[5], lines[6], lines[7]
    assert result.exit_code == 0 and "FRAUD" in heading
    assert above_40.index("█") == axis.index("▲") == 6 + 73 * 6 // 9
    assert times.endswith("0:09") and alert.startswith(" 0:06 ")
    assert "Tell me the OTP" in " ".join(result.stdout.split())
    assert max(map(len, lines)) <= 80


def test_a_recording_is_heard_past_the_upload_limit_to_its_last_word(recogniser, tmp_path):
    (tmp_path / "long.wav").write_bytes(wav(np.zeros(130 * 2000), 2000))
    recogniser.last_words = DEMAND

    row = json.loads(run(tmp_path / "long.wav", "--format=jsonl", "--chunk-seconds=30").stdout)

    assert (row["chunks_processed"], row["first_alert_seconds"]) == (5, pytest.approx(130, abs=0.1))


def test_a_script_needs_no_model_and_cannot_drive_the_terminal(tmp_path):
    (tmp_path / "fraud.txt").write_text("\n".join(f"{line} \x1b[2J" for line in FRAUD))
    (tmp_path / "lunch.txt").write_text(SMALL_TALK)

    result = run(tmp_path / "fraud.txt", tmp_path / "lunch.txt", color=True)

    assert result.exit_code == 0
    assert "FRAUD_RISK_CRITICAL" in result.stdout and "No alert." in result.stdout
    assert "\x1b[2J" not in result.stdout


def test_a_missing_model_is_named_and_the_call_is_not_called_safe(recogniser, recording):
    def fail():
        raise ModelUnavailableError("could not download it")

    recogniser.on_load = fail

    result = run(recording)

    assert result.exit_code == 2 and "UNCERTAIN" in result.stdout
    assert "without speech recognition: could not download it" in result.stderr


def test_an_unknown_language_is_refused(recording):
    result = run(recording, "--language", "French")

    assert result.exit_code == 2 and "Malayalam" in result.stderr
