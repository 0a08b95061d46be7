"""The smallest real model, real speech, and a toy engine for the rules around them."""

import shutil
import subprocess

import pytest

from scamshield.audio import Samples, decode
from scamshield.audio.asr import Options, Recogniser, load_recogniser
from scamshield.audio.asr.conversion import converted
from scamshield.audio.asr.languages import profiles
from scamshield.pretrained import ModelUnavailableError
from tests.asr.support import BuzzEngine, find_buzz


@pytest.fixture(scope="session")
def tiny_folder() -> str:
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("huggingface_hub.constants.HF_HUB_OFFLINE", True)
        # Base serves where only the default has been pulled.
        for model in ("openai/whisper-tiny", "openai/whisper-base"):
            try:
                return str(converted(model))
            except ModelUnavailableError as error:
                if "could not download" not in str(error):
                    raise
    pytest.skip("needs a Whisper model: run `scamshield models pull`")


@pytest.fixture(scope="session")
def tiny(tiny_folder: str) -> Recogniser:
    return load_recogniser(Options(model=tiny_folder, threads=1))


@pytest.fixture(scope="session")
def speech() -> Samples:
    if not shutil.which("espeak-ng"):
        pytest.skip("needs espeak-ng")
    command = [
        "espeak-ng",
        "-v",
        "en-us",
        "-s",
        "150",
        "--stdout",
        "Please tell me your account number",
    ]
    return decode(subprocess.run(command, capture_output=True, check=True).stdout)


@pytest.fixture
def engine(monkeypatch: pytest.MonkeyPatch) -> BuzzEngine:
    monkeypatch.setattr("scamshield.audio.asr.stream.find_speech", find_buzz)
    return BuzzEngine()


@pytest.fixture
def toy(engine: BuzzEngine) -> Recogniser:
    return Recogniser(engine, profiles())
