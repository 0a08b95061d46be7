"""What the voice check answers, when it declines, and how it explains itself."""

import numpy as np
import pytest

from tests.voice.sounds import RATE, encode, fan, music, phone_line, seconds, tone, wav
from tests.voice.support import check, people, robot

CAUTION = "Do not share OTP, PIN, passwords, or payment credentials. Verify caller identity through official support channels."
METRICS = {
    "authenticity_score",
    "pitch_naturalness",
    "spectral_naturalness",
    "temporal_naturalness",
}


def verdict(answer):
    return answer["classification"], answer["confidenceScore"], answer["doubt"]


def test_scenario_1_a_synthetic_voice_is_found_and_explained(api, trained):
    answer = check(api, encode(robot(), "mp3", "libmp3lame", 44100), "mp3")

    assert (answer["status"], answer["language"]) == ("success", "English")
    assert (answer["classification"], answer["modelUncertain"]) == ("AI_GENERATED", False)
    assert 0.5 < answer["confidenceScore"] < 1
    assert answer["explanation"].startswith("The trained detector puts the chance")
    assert set(answer["forensic_metrics"]) == METRICS
    assert all(0 <= score <= 100 for score in answer["forensic_metrics"].values())
    assert (answer["model"], answer["recommendedAction"]) == (trained.name, CAUTION)


def test_case_12_unfamiliar_people_are_not_accused_clean_or_over_a_phone_line(api, trained):
    clips = [clip for language in ("en", "hi", "ta") for clip in people(language, 6)]

    for line in (wav, phone_line):
        labels = [check(api, line(clip))["classification"] for clip in clips]

        # The detector errs on a few voices, and which ones changes with each training.
        assert labels.count("AI_GENERATED") <= 2
        assert labels.count("HUMAN") > len(clips) / 2


@pytest.mark.parametrize(
    ("p_synthetic", "abstaining", "forced"),
    [
        (0.0001, ("HUMAN", 0.99, None), ("HUMAN", 0.99, None)),
        (0.4, ("HUMAN", 0.6, None), ("HUMAN", 0.6, None)),
        (0.45, ("UNCERTAIN", 0.5, "borderline"), ("HUMAN", 0.55, "borderline")),
        (0.69, ("UNCERTAIN", 0.5, "borderline"), ("AI_GENERATED", 0.69, "borderline")),
        (0.7, ("AI_GENERATED", 0.7, None), ("AI_GENERATED", 0.7, None)),
    ],
)
def test_a_score_inside_the_band_is_uncertain_unless_a_choice_is_forced(
    make_api, scripted, p_synthetic, abstaining, forced
):
    scripted.p_synthetic = p_synthetic

    for abstain, expected in ((True, abstaining), (False, forced)):
        answer = check(make_api(voice_abstain=abstain), wav(robot()))

        in_doubt = expected[2] is not None
        assert verdict(answer) == expected
        assert (answer["p_synthetic"], answer["modelUncertain"]) == (p_synthetic, in_doubt)
        assert ("between 40% and 70%" in answer["explanation"]) == in_doubt
        assert ("always give a label" in answer["explanation"]) == (in_doubt and not abstain)
        assert (answer["recommendedAction"] is None) == (p_synthetic <= 0.4)


@pytest.mark.parametrize(
    ("sound", "heard"),
    [
        (np.zeros(3 * RATE), "silence"),
        (np.zeros(40), "silence"),
        (fan(3), "noise"),
        (tone(3), "tones"),
        (tone(3, 697, 1209) * (seconds(3) % 0.3 < 0.15), "tones"),
        (music(4), "music or other sound"),
    ],
)
def test_case_9_sound_without_speech_gets_no_verdict(api, scripted, sound, heard):
    answer = check(api, wav(sound))

    assert verdict(answer) == ("UNCERTAIN", 0.5, "no_speech")
    assert f"sounds like {heard}." in answer["explanation"]
    assert (answer["p_synthetic"], answer["measurements"]) == (None, [])


def test_a_forced_label_without_speech_accuses_nobody_and_says_it_is_a_default(make_api, scripted):
    answer = check(make_api(voice_abstain=False), wav(tone(2)))

    assert verdict(answer) == ("HUMAN", 0.5, "no_speech")
    assert "a default and no finding" in answer["explanation"]
    assert (answer["modelUncertain"], answer["recommendedAction"]) == (True, CAUTION)


def test_a_word_or_two_is_too_little(api, trained):
    answer = check(api, wav(np.pad(robot()[: int(0.7 * RATE)], RATE)))

    assert verdict(answer) == ("UNCERTAIN", 0.5, "too_little_speech")
    assert "a verdict needs 1 s" in answer["explanation"]


@pytest.mark.parametrize("gain", [1, 0.01])
def test_quiet_speech_is_found_and_long_silences_are_left_out(api, scripted, gain):
    once = check(api, wav(robot()))["speech_seconds"]

    answer = check(api, wav(np.tile(np.pad(robot() * gain, 4 * RATE), 2)))

    assert answer["speech_seconds"] == pytest.approx(2 * once, abs=0.5)


def test_parts_that_disagree_are_mentioned(api, scripted):
    scripted.windows = (0.8, 0.95)
    assert "disagree" not in check(api, wav(robot()))["explanation"]

    scripted.windows = (0.1, 0.995, 0.95)
    answer = check(api, wav(robot()))

    assert "3 parts that it scored disagree, from 10% to over 99%" in answer["explanation"]
    assert answer["window_scores"] == [0.1, 0.995, 0.95]
