"""The parts of training that a wrong figure or a leak could hide in."""

from pathlib import Path

import numpy as np
import pytest
from scipy.special import expit

from scamshield.audio import SAMPLE_RATE
from tests.voice.sounds import tone
from training.voice.calibration import calibrate
from training.voice.channel import degrade, phone_line
from training.voice.clips import FOLD_COUNT, Clip, read_clips, seeded
from training.voice.examples import Example, list_examples
from training.voice.metrics import equal_error_rate
from training.voice.validation import labels, left_out_scores, shares

CORPUS = Path(__file__).parents[3] / "shared" / "data" / "audio"


def clip(source="someone/voices", generator=None, train_ok=True):
    return Clip(Path("clip.ogg"), generator, "en", source, train_ok, made_here=False)


@pytest.mark.parametrize(
    ("human", "synthetic", "error"),
    [
        ([0, 1], [2, 3], 0),
        ([2, 3], [0, 1], 1),
        ([0, 1, 2, 5], [3, 4, 6, 7], 0.25),
        ([1, 1], [1, 1], 0.5),
    ],
)
def test_equal_error_rate(human, synthetic, error):
    assert equal_error_rate(human, synthetic) == error


def test_a_clip_that_is_only_for_measuring_cannot_be_trained_on(tmp_path):
    with pytest.raises(ValueError, match="only to measure"):
        list_examples([clip(), clip(train_ok=False)], tmp_path)


def test_no_example_is_scored_by_a_model_that_met_its_source():
    examples = [Example(clip(f"source-{number % 23}"), 0) for number in range(200)]

    def score(training, scored):
        met = {examples[row].clip.source for row in training}
        return np.array([-1 if examples[row].clip.source in met else 1 for row in scored])

    assert (left_out_scores(examples, score) == 1).all()


@pytest.mark.skipif(not CORPUS.is_dir(), reason="needs the recordings in ../shared/data/audio")
def test_each_generator_is_in_one_fold_and_each_fold_has_both_classes():
    clips = [each for each in read_clips(CORPUS) if each.train_ok]
    placed = {(each.generator, each.fold) for each in clips if each.synthetic}
    assert len(placed) == len({generator for generator, _ in placed})
    assert len({(each.synthetic, each.fold) for each in clips}) == 2 * FOLD_COUNT


def test_the_classes_weigh_the_same_however_many_clips_they_have():
    examples = [Example(clip(), 0)] * 3 + [Example(clip(generator="big"), 0)] * 40
    assert shares(examples)[labels(examples)].sum() == pytest.approx(0.5)


def test_calibration_recovers_the_true_odds_and_spares_humans():
    synthetic = np.arange(20_000) % 2 == 0
    scores = np.random.default_rng(0).normal(3 + 2 * synthetic)
    fitted = calibrate(scores, synthetic, np.full(len(scores), 1 / len(scores)))
    # Two unit normals at 3 and 5 have log-odds of 2x - 8.
    assert (fitted.slope, fitted.offset) == pytest.approx((2, -8), rel=0.05)
    low, high = fitted.uncertain_band
    chances = expit(fitted.slope * scores + fitted.offset)
    assert low < 0.5 < high
    assert (chances[~synthetic] >= high).mean() < 0.05


def test_a_phone_line_carries_nothing_above_four_kilohertz():
    heard = phone_line(tone(1, 1000, 6000).astype(np.float32), seeded("line"))
    spectrum = abs(np.fft.rfft(heard, SAMPLE_RATE))
    assert spectrum[4600:].max() < spectrum[1000] / 1000


@pytest.mark.parametrize("narrow", [False, True])
def test_degrading_is_repeatable_and_keeps_the_sound(narrow):
    sound = tone(0.5, 400, 900).astype(np.float32)
    for seed in range(8):
        heard = degrade(sound, seeded(seed), narrow=narrow)
        assert np.array_equal(heard, degrade(sound, seeded(seed), narrow=narrow))
        assert 0.01 < heard.std() < 1
