"""The operator's choices reach the recogniser."""

from types import SimpleNamespace

import pytest
from typer.testing import CliRunner

from scamshield.audio.asr import Options
from scamshield.audio.asr.recogniser import chosen_profiles
from scamshield.cli.models import models
from scamshield.settings import SetupError, load_settings


def chosen(monkeypatch, **variables):
    for name, value in variables.items():
        monkeypatch.setenv(f"SCAMSHIELD_ASR_{name}", value)
    return chosen_profiles(Options.from_settings(load_settings()))


def test_a_languages_own_model_wins_over_the_general_one(monkeypatch):
    profiles = chosen(
        monkeypatch, MODEL="all/of-them", MODELS="Hinglish=some/hindi, ta = /models/tamil"
    )

    assert [profiles[code].model for code in ("en", "hi", "ta")] == [
        "all/of-them",
        "some/hindi",
        "/models/tamil",
    ]


@pytest.mark.parametrize(("value", "translated"), [("none", []), ("en,TE, ml", ["te", "ml"])])
def test_translation_is_chosen_by_language(monkeypatch, value, translated):
    assert [
        code for code, profile in chosen(monkeypatch, TRANSLATE=value).items() if profile.translate
    ] == translated


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("MODELS", "a/model"),
        ("MODELS", "fr=a/model"),
        ("TRANSLATE", "fr"),
        ("THREADS", "0"),
        ("BASE_URL", "nowhere"),
        ("API_KEY", "a b"),
    ],
)
def test_a_bad_value_is_named(monkeypatch, name, value):
    with pytest.raises(SetupError, match=f"SCAMSHIELD_ASR_{name}"):
        chosen(monkeypatch, **{name: value})


@pytest.fixture
def pull(monkeypatch):
    monkeypatch.setattr(
        "scamshield.voice.detector.load_detector", lambda: SimpleNamespace(name="a detector")
    )
    return lambda **variables: CliRunner().invoke(
        models, env={f"SCAMSHIELD_ASR_{name}": value for name, value in variables.items()}
    )


def test_pull_loads_the_model_that_is_set(pull, tiny_folder):
    assert f"Malayalam: {tiny_folder} is ready" in pull(MODEL=tiny_folder).stdout


def test_pull_needs_no_model_for_an_api(pull):
    assert "needs no model here" in pull(BASE_URL="http://127.0.0.1:9/v1").stdout


def test_pull_says_why_a_model_is_unusable(pull, tmp_path):
    result = pull(MODEL=str(tmp_path))

    assert (result.exit_code, "has no config.json" in result.stderr) == (2, True)
