"""The rules of a stream, in a toy language where every error shows."""

import numpy as np
import pytest

from scamshield.audio import SAMPLE_RATE
from scamshield.audio.asr import Heard, Options, Recogniser
from scamshield.audio.asr.cuts import without_echo
from scamshield.audio.asr.recogniser import chosen_profiles
from scamshield.audio.asr.types import Transcript
from scamshield.text import Language
from tests.asr.support import hear, say, settled, silence, words

ENGLISH = Language.ENGLISH


@pytest.mark.parametrize("chunk_seconds", [0.02, 0.33, 1, 2, 3.7, 60])
def test_each_word_is_heard_once_wherever_chunks_are_cut(toy, chunk_seconds):
    call = np.concatenate(
        [
            silence(3),
            say(range(50)),
            silence(0.9),
            say(range(50, 53)),
            silence(5),
            say(range(53, 70)),
        ]
    )

    heard = hear(toy.stream(ENGLISH), call, chunk_seconds)

    assert settled(heard) == words(range(70))
    assert sum(part.speech_seconds for part in heard) == pytest.approx(70 * 0.36, rel=0.05)


def test_words_are_tentative_at_once_and_settled_by_a_pause_for_free(toy, engine):
    stream = toy.stream(ENGLISH)

    first, second = stream.feed(say(range(5))), stream.feed(silence(1))

    assert (first.text, first.tentative.split()) == ("", words(range(5)))
    assert (second.text.split(), second.tentative) == (words(range(5)), "")
    assert len(engine.requests) == 1


def test_silence_never_reaches_the_engine(toy, engine):
    assert set(hear(toy.stream(ENGLISH), silence(30))) == {Heard()}
    assert not engine.requests


def test_telephone_frames_cost_no_request_each(toy, engine):
    hear(toy.stream(ENGLISH), say(range(50)), chunk_seconds=0.02)

    assert len(engine.requests) <= 13


def test_windows_and_context_stay_small_through_ten_minutes_without_a_pause(toy, engine):
    stream, longest = toy.stream(ENGLISH), []
    minute = say(range(167))
    for _ in range(10):
        for at in range(0, len(minute), 2 * SAMPLE_RATE):
            stream.feed(minute[at : at + 2 * SAMPLE_RATE])
        longest.append(max((len(r.samples), len(r.context)) for r in engine.requests))
        engine.requests.clear()

    assert max(samples for samples, _ in longest) <= 6 * SAMPLE_RATE
    assert max(context for _, context in longest) <= 200


def test_an_engine_without_word_times_still_settles(toy, engine):
    engine.gives_times = False

    heard = hear(toy.stream(ENGLISH), say(range(100)))

    assert len(set(settled(heard[:-1])) & set(words(range(100)))) >= 90
    assert max(len(request.samples) for request in engine.requests) <= 8 * SAMPLE_RATE


def test_a_failure_is_reported_and_its_audio_is_tried_again(toy, engine):
    stream, call = toy.stream(ENGLISH), say(range(15))
    engine.is_broken = True
    failed = stream.feed(call[:32000])
    engine.is_broken = False

    rest = hear(stream, call[32000:])

    assert (failed.failed, failed.readable) == (True, False)
    assert settled(rest) == words(range(15))
    assert all(part.readable and not part.failed for part in rest)


def test_a_guess_is_marked_unreadable(toy, engine):
    engine.confidence = 0.2

    heard = toy.stream(ENGLISH).feed(say(range(5)))

    assert (heard.readable, heard.failed, heard.confidence) == (False, False, 0.2)


def test_broken_samples_do_not_reach_the_engine(toy, engine):
    call = say(range(5))
    call[100:103] = np.nan, np.inf, 7

    toy.stream(ENGLISH).feed(call)

    assert np.abs(engine.requests[0].samples).max() <= 1


def test_the_translation_covers_each_settled_word_once(engine):
    recogniser = Recogniser(engine, chosen_profiles(Options(translate=frozenset({Language.HINDI}))))

    heard = hear(recogniser.stream(Language.HINGLISH), say(range(30)))

    assert " ".join(part.english for part in heard).split() == [f"english{n}" for n in range(30)]
    assert {request.language for request in engine.requests} == {Language.HINDI}


@pytest.mark.parametrize(
    ("before", "after", "kept"),
    [
        ("your", "Your OTP", "OTP"),
        ("your", "OTP now", "OTP now"),
        ("4", "4 2", "4 2"),
        ("four", "four two", "four two"),
    ],
)
def test_a_word_heard_on_both_sides_of_a_cut_counts_once_unless_a_digit(before, after, kept):
    assert without_echo(Transcript(tuple(after.split())), [before]).words == tuple(kept.split())


@pytest.mark.parametrize(("fullness", "is_overloaded"), [(0.5, False), (0.9, True)])
def test_overload_follows_the_engine(toy, engine, fullness, is_overloaded):
    engine.fullness = fullness

    assert toy.is_overloaded() is is_overloaded
