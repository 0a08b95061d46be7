"""`scamshield voice` and `scamshield models pull`."""

import json
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from scamshield.cli import app
from tests.voice.sounds import encode, tone, wav
from tests.voice.support import robot


def run(*arguments, **options):
    return CliRunner().invoke(app, list(arguments), catch_exceptions=False, **options)


def rows(output):
    return [json.loads(line) for line in output.splitlines()]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "beep.wav").write_bytes(wav(tone(1)))
    return tmp_path


@pytest.fixture
def no_model(folder, monkeypatch):
    monkeypatch.setattr("scamshield.pretrained.models_dir", lambda: folder / "models")
    monkeypatch.setattr("huggingface_hub.constants.HF_HUB_OFFLINE", True)


def test_the_real_command_judges_a_piped_recording(pulled_detector):
    command = [sys.executable, "-m", "scamshield", "voice", "--format", "jsonl", "-", "beep.wav"]

    done = subprocess.run(command, input=encode(robot(), "ipod", "aac"), capture_output=True)

    piped, beep = rows(done.stdout)
    assert (done.returncode, done.stderr) == (0, b"")
    assert (piped["file"], piped["classification"]) == ("-", "AI_GENERATED")
    assert piped["p_synthetic"] > 0.5
    assert (beep["classification"], beep["p_synthetic"]) == ("UNCERTAIN", None)


def test_every_file_has_a_row_in_order_and_a_bad_one_fails_alone(folder, scripted):
    (folder / "empty.mp3").touch()
    (folder / "कॉल.ulaw").write_bytes(encode(robot(), "mulaw", "pcm_mulaw", 8000))
    files = ["missing.wav", "empty.mp3", ".", "कॉल.ulaw"]

    result = run("voice", "--format", "jsonl", *files)

    assert result.exit_code == 2
    assert [row["file"] for row in rows(result.stdout)] == files
    assert [row["p_synthetic"] for row in rows(result.stdout)] == [None, None, None, 0.9]
    assert rows(result.stdout)[1]["error"] == "it is empty"
    assert "error: cannot read missing.wav: No such file" in result.stderr


def test_a_person_gets_the_verdict_its_reason_and_advice(folder, scripted):
    (folder / "call\x1b[2J.wav").write_bytes(wav(robot()))

    result = run("voice", "call\x1b[2J.wav", "beep.wav")

    lines = result.stdout.splitlines()
    assert result.exit_code == 0
    assert lines[0] == r"call\x1b[2J.wav: AI_GENERATED (confidence 90%)"
    assert "chance of a synthetic voice at 90%" in lines[1]
    assert "Do not share OTP" in lines[2]
    assert lines[3] == "beep.wav: UNCERTAIN"


def test_the_command_obeys_voice_abstain(scripted):
    forced = run("voice", "beep.wav", env={"SCAMSHIELD_VOICE_ABSTAIN": "false"})
    invalid = run("voice", "beep.wav", env={"SCAMSHIELD_VOICE_ABSTAIN": "perhaps"})

    assert forced.stdout.startswith("beep.wav: HUMAN\n")
    assert (invalid.exit_code, "SCAMSHIELD_VOICE_ABSTAIN" in invalid.stderr) == (2, True)


def test_a_pipe_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(sys.modules["scamshield.cli.voice"], "MAX_PIPED_BYTES", 1 << 20)

    result = run("voice", "-", input=wav(tone(40)))

    assert (result.exit_code, "at most 1 MB" in result.stderr) == (2, True)


def test_without_the_model_the_answer_is_uncertain_and_the_cause_is_given(no_model):
    result = run("voice", "--format", "jsonl", "-", input=wav(robot()))

    assert result.exit_code == 2
    assert rows(result.stdout)[0]["classification"] == "UNCERTAIN"
    assert "the voice model cannot be used: could not download" in result.stderr


def test_pull_names_what_is_ready(trained):
    result = run("models", "pull")

    assert (result.exit_code, trained.name in result.stdout) == (0, True)


def test_pull_says_why_it_failed(no_model):
    result = run("models", "pull")

    assert (result.exit_code, "error: could not download" in result.stderr) == (2, True)


def test_scanning_text_loads_no_audio_library():
    command = [sys.executable, "-X", "importtime", "-m", "scamshield", "scan", "--text", "Hello"]

    done = subprocess.run(command, capture_output=True, text=True, check=True)

    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "scamshield.detection" in imported
    assert not imported & {"av", "scamshield.audio", "faster_whisper", "huggingface_hub", "torch"}
