"""Loops are cut, honest repeats are kept, and doubtful text is marked."""

import pytest

from scamshield.audio.asr.languages import profiles
from scamshield.audio.asr.trust import is_trustworthy, without_loops
from scamshield.audio.asr.types import Transcript
from scamshield.text import Language


@pytest.mark.parametrize(
    ("text", "ran_on", "kept"),
    [
        ("Share the code. Share the code. Share the", True, "Share the code."),
        ("Sir, share the code, share the code, sha", True, "Sir, share the code,"),
        ("Pay now now now now now now please", False, "Pay now please"),
        ("Share the code, share the code, share the", True, "Share the code,"),
        ("जी ववववववववव\ufffd", False, "जी व"),
        ("code" + " 1" * 40, False, "code 1"),
    ],
)
def test_a_loop_is_said_once(text, ran_on, kept):
    assert without_loops(text, ran_on) == kept


@pytest.mark.parametrize(
    "text",
    [
        "Hurry, hurry, hurry!",
        "Share the code. Share the code.",
        "Send 1000000 to 500000000123",
        "zero zero zero zero zero zero one",
    ],
)
def test_what_people_do_repeat_is_kept(text):
    assert without_loops(text, ran_on=False) == text


@pytest.mark.parametrize(
    ("language", "text", "ran_on", "is_trusted"),
    [
        ("hi", "अपना OTP अभी बताइए", False, True),
        ("hi", "apna OTP abhi bataiye", False, True),
        ("hi", "اپنا او ٹی پی ابھی بتائیں", False, False),
        ("te", "ನಿಮ್ಮ ಒಟಿಪಿ ಹೇಳಿ", False, False),
        ("en", "", False, False),
        ("en", "a", False, False),
        ("en", "his own", True, False),
        ("en", "tell me the code that you just got", True, True),
    ],
)
def test_text_must_fit_the_language_and_the_length_of_the_speech(
    language, text, ran_on, is_trusted
):
    transcript = Transcript(tuple(text.split()), confidence=0.9, ran_on=ran_on)

    assert (
        is_trustworthy(transcript, profiles()[Language(language)], speech_seconds=3) is is_trusted
    )
