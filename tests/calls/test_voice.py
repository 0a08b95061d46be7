"""The voice verdict over a call."""

import numpy as np
import pytest

from scamshield.calls import voice
from scamshield.pretrained import ModelUnavailableError
from tests.calls.support import DEMAND, SILENCE, LiveCall, cut
from tests.voice.support import robot

pytestmark = pytest.mark.usefixtures("recogniser")


def verdict(update):
    return update["voice_classification"], update["voice_confidence"]


def test_the_verdict_waits_for_three_seconds_of_speech_and_outlasts_a_pause(api, detector):
    detector.p_synthetic = 0.9
    call = LiveCall(api)
    first, second, _ = cut(robot())

    updates = [call.play(chunk) for chunk in (first, SILENCE, second, SILENCE)]

    assert list(map(verdict, updates)) == [("UNCERTAIN", 0)] * 2 + [("AI_GENERATED", 0.9)] * 2
    assert "classification:ai_generated" in updates[-1]["evidence"]["audio_patterns"]
    summary = call.end()
    assert (summary["voice_ai_chunks"], summary["voice_human_chunks"]) == (1, 0)
    assert (summary["max_voice_ai_confidence"], summary["alerts_triggered"]) == (0.9, 0)


def test_a_long_call_is_sampled_and_a_new_voice_is_noticed(api, detector):
    scored = []
    detector.on_score = lambda: scored.append(1)
    call = LiveCall(api)
    assert verdict(call.play(np.tile(robot(), 3))) == ("HUMAN", 0.9)
    assert len(scored) == 4
    detector.p_synthetic = 0.95

    update = call.play(np.tile(robot(), 13))

    assert 3 <= len(scored) - 4 <= 4
    assert update["voice_classification"] == "AI_GENERATED"


def test_a_short_call_is_judged_at_its_end(api):
    call = LiveCall(api)
    call.play(cut(robot())[0])

    assert call.end()["final_voice_classification"] == "HUMAN"


def test_a_borderline_voice_does_not_hide_a_fraud(api, detector, recogniser):
    detector.p_synthetic, recogniser.lines = 0.55, [DEMAND]

    update = LiveCall(api).play(robot())

    assert (verdict(update), update["call_label"]) == (("UNCERTAIN", 0.5), "FRAUD")


@pytest.mark.parametrize("part", ["detector", "speech finder"])
def test_a_failed_voice_model_is_uncertain_and_alerts_still_fire(
    api, detector, recogniser, monkeypatch, part
):
    def fail(*_):
        raise ModelUnavailableError("missing")

    if part == "detector":
        detector.on_load = fail
    else:
        monkeypatch.setattr(voice, "find_speech", fail)
    recogniser.lines = [DEMAND]

    update = LiveCall(api).play(robot())

    assert (update["call_label"], update["alert"]["triggered"]) == ("UNCERTAIN", True)
