"""The real detector, for the tests that have it on disk, and a scripted one for the rules."""

from collections.abc import Callable

import pytest

from scamshield.voice import detector as detector_module
from scamshield.voice.detector import Detector, ModelUnavailableError, VoiceScore, load_detector


class ScriptedDetector:
    """Gives the score that a test sets, so that the rules around it do not depend on weights."""

    name = "scripted"
    uncertain_band = (0.4, 0.7)

    def __init__(self) -> None:
        self.p_synthetic = 0.9
        self.windows: tuple[float, ...] = ()
        self.on_load: Callable[[], object] = lambda: None
        self.on_score: Callable[[], object] = lambda: None

    def load(self) -> "ScriptedDetector":
        self.on_load()
        return self

    def score(self, _speech: object) -> VoiceScore:
        self.on_score()
        return VoiceScore(self.p_synthetic, self.windows or (self.p_synthetic,))


@pytest.fixture
def scripted(monkeypatch: pytest.MonkeyPatch) -> ScriptedDetector:
    detector = ScriptedDetector()
    monkeypatch.setattr(detector_module, "load_detector", detector.load)
    return detector


@pytest.fixture(scope="session")
def pulled_detector() -> Detector:
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("huggingface_hub.constants.HF_HUB_OFFLINE", True)
        try:
            detector = load_detector()
        except ModelUnavailableError as error:
            if "could not download" not in str(error):
                raise
            pytest.skip("needs the voice model: run `scamshield models pull`")
    return detector


@pytest.fixture
def trained(pulled_detector: Detector, monkeypatch: pytest.MonkeyPatch) -> Detector:
    """The shipped detector, loaded once for all the tests."""
    monkeypatch.setattr(detector_module, "load_detector", lambda: pulled_detector)
    return pulled_detector
