"""Scripted models for the rules, and the real ones for the tests that have them on disk."""

from collections.abc import Callable, Iterator

import pytest

from scamshield.audio import asr
from scamshield.audio.asr import Heard
from scamshield.pretrained import ModelUnavailableError
from scamshield.voice import detector as detector_module
from tests.calls.support import LiveCall
from tests.outbox.support import Receiver
from tests.voice.conftest import ScriptedDetector


class ScriptedRecogniser:
    """Hears what a test has queued, a line to a chunk, and notes what it was given."""

    engine = "scripted"

    def __init__(self) -> None:
        self.lines: list[str | Heard] = []
        self.last_words = ""
        self.overloaded = False
        self.languages: list[str] = []
        self.chunks: list = []
        self.on_load: Callable[[], object] = lambda: None
        self.on_feed: Callable[[], object] = lambda: None

    @property
    def seconds(self) -> float:
        return sum(map(len, self.chunks)) / 16_000

    def load(self, _options):
        self.on_load()
        return self

    def is_overloaded(self):
        return self.overloaded

    def stream(self, language):
        self.languages.append(language)
        return self

    def feed(self, samples):
        self.on_feed()
        self.chunks.append(samples)
        line = self.lines.pop(0) if self.lines else ""
        return line if isinstance(line, Heard) else Heard(text=line, confidence=0.9)

    def finish(self):
        words, self.last_words = self.last_words, ""
        return Heard(text=words)


@pytest.fixture
def detector(monkeypatch: pytest.MonkeyPatch) -> ScriptedDetector:
    scripted = ScriptedDetector()
    scripted.p_synthetic = 0.1
    monkeypatch.setattr(detector_module, "load_detector", scripted.load)
    return scripted


@pytest.fixture
def recogniser(monkeypatch: pytest.MonkeyPatch, detector: ScriptedDetector) -> ScriptedRecogniser:
    scripted = ScriptedRecogniser()
    monkeypatch.setattr(asr, "load_recogniser", scripted.load)
    return scripted


@pytest.fixture(scope="session")
def pulled_models():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("huggingface_hub.constants.HF_HUB_OFFLINE", True)
        try:
            english_only = asr.Options(model="openai/whisper-base")
            return asr.load_recogniser(english_only), detector_module.load_detector()
        except ModelUnavailableError as error:
            if "could not download" not in str(error):
                raise
            pytest.skip("needs the speech models: run `scamshield models pull`")


@pytest.fixture
def real_models(pulled_models, monkeypatch: pytest.MonkeyPatch) -> None:
    """Whisper and the voice detector, loaded once for all the tests."""
    whisper, detector = pulled_models
    monkeypatch.setattr(asr, "load_recogniser", lambda _options: whisper)
    monkeypatch.setattr(detector_module, "load_detector", lambda: detector)
    # A busy test machine would otherwise refuse the next test's call.
    monkeypatch.setattr(whisper, "is_overloaded", lambda: False)


@pytest.fixture(params=["http", "websocket"])
def open_call(request, api) -> Iterator[Callable[..., LiveCall]]:
    """Start a call whose chunks go over each transport in turn."""
    calls: list[LiveCall] = []

    def start(language: str = "English", prefix: str = "/v1") -> LiveCall:
        calls.append(LiveCall(api, language, prefix, over_socket=request.param == "websocket"))
        return calls[-1]

    yield start
    for call in calls:
        call.close()


@pytest.fixture
def receiver() -> Iterator[Receiver]:
    server = Receiver()
    yield server
    server.stop()
