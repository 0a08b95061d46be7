"""The forensic metrics are measurements of the sound, and owe nothing to the detector."""

from statistics import median

import numpy as np
import pytest

from scamshield.voice.forensics import place, summarise
from tests.voice.sounds import RATE, fan, phone_line, seconds, wav
from tests.voice.support import check, people, robot

TIME = seconds(4)


def hum(semitones, loudness=1.0):
    """A buzz whose pitch and loudness are known exactly. Speech finding would reject it."""
    phase = 2 * np.pi * np.cumsum(np.broadcast_to(140 * 2 ** (semitones / 12), len(TIME))) / RATE
    return (0.1 * loudness * sum(np.sin(k * phase) / k for k in range(1, 16))).astype(np.float32)


def values(samples):
    return {each.name: each.value for each in place(samples)}


@pytest.mark.parametrize("glide", [0, 5, 10])
def test_pitch_range_is_the_middle_four_fifths_of_a_glide(glide):
    assert values(hum(glide * TIME / 4))["pitch_range"] == pytest.approx(0.8 * glide, abs=0.2)


def test_a_trembling_pitch_wobbles_more():
    assert values(hum(0))["pitch_wobble"] < 0.5
    assert values(hum(0.5 * np.sin(2 * np.pi * 12 * TIME)))["pitch_wobble"] > 5


@pytest.mark.parametrize("ratio_db", [10, 20])
def test_harmonicity_is_the_ratio_of_voice_to_noise(ratio_db):
    noise = np.random.default_rng(0).normal(size=len(TIME)) * hum(0).std() / 10 ** (ratio_db / 20)

    # Of white noise, only the part below 3.4 kHz counts.
    expected = ratio_db + 10 * np.log10(8000 / 3340)
    assert values(hum(0) + noise)["harmonicity"] == pytest.approx(expected, abs=1.5)


@pytest.mark.parametrize("rate", [3, 5])
def test_even_beats_give_their_rate_and_no_variation(rate):
    measured = values(hum(0, 1 - 0.8 * np.cos(2 * np.pi * rate * TIME)))

    assert measured["syllable_rate"] == pytest.approx(rate, abs=0.1)
    assert measured["rhythm_variation"] < 5
    assert measured["spectral_change"] < 1.5 < values(fan(3))["spectral_change"]


def test_a_flat_even_voice_scores_low_on_every_metric():
    metrics = summarise(place(hum(0, 1 - 0.5 * np.cos(2 * np.pi * 2.5 * TIME))))

    assert max(metrics.pitch_naturalness, metrics.spectral_naturalness) < 10
    assert max(metrics.temporal_naturalness, metrics.authenticity_score) < 10


def test_what_cannot_be_measured_is_left_out():
    unvoiced = place(fan(3).astype(np.float32))

    assert "pitch_range" not in {each.name for each in unvoiced}
    assert summarise(unvoiced).pitch_naturalness == 50


def test_the_detectors_score_does_not_move_the_metrics(api, scripted):
    synthetic = check(api, wav(robot()))
    scripted.p_synthetic = 0.01

    human = check(api, wav(robot()))

    assert (synthetic["classification"], human["classification"]) == ("AI_GENERATED", "HUMAN")
    assert synthetic["forensic_metrics"] == human["forensic_metrics"]
    assert len(human["measurements"]) == 6


def test_people_measure_as_typical_and_only_what_is_unusual_is_named(api, scripted):
    for line in (wav, phone_line):
        answers = [check(api, line(clip)) for clip in people("hi", 5) + people("en", 5)]

        assert median(each["forensic_metrics"]["authenticity_score"] for each in answers) > 55
        for answer in answers:
            assert "play no part in the verdict" in answer["explanation"]
            for each in answer["measurements"]:
                low, high = each["human_range"]
                is_named = each["name"].replace("_", " ") in answer["explanation"]
                assert is_named == (not low <= each["value"] <= high)
