"""Private numbers never come back in a transcript."""

import pytest

from scamshield.calls.risk import Observation, mask_transcript
from tests.calls.risk.support import play


@pytest.mark.parametrize(
    ("heard", "shown"),
    [
        ("the OTP is 482913.", "the OTP is XXXXXX."),
        ("it says 482,913", "it says XXX,XXX"),
        ("card 4111 1111 1111 1111 and CVV 123", "card XXXX XXXX XXXX XXXX and CVV XXX"),
        ("Aadhaar 2345-6789-0123", "Aadhaar XXXX-XXXX-XXXX"),
        ("account 50010020030045 rupees", "account XXXXXXXXXXXXXX rupees"),
        ("Four, eight, double two, nine", "X, X, X X, X"),
        ("it is four eight to nine", "it is X X X X"),
        ("pin forty two nineteen", "pin X X XX"),
        ("pin four thousand two hundred", "pin X X X X"),
        ("ओटीपी चार आठ दो नौ है", "ओटीपी X X X X है"),
        ("ओटीपी ४८२९ है", "ओटीपी XXXX है"),
        ("நாலு எட்டு ரெண்டு ஒன்பது", "X X X X"),
        ("چار آٹھ دو نو", "X X X X"),
        ("नालुगु ऎनिमिदि रॆंडु तॊम्मिदि", "X X X X"),
        ("it is 4821 am I right", "it is XXXX am I right"),
        ("4821 do not share it", "XXXX do not share it"),
    ],
)
def test_a_private_number_is_hidden(heard, shown):
    assert mask_transcript(heard) == shown


@pytest.mark.parametrize(
    "text",
    [
        "pay Rs 4,500 or $300 within 24 hours",
        "forty two thousand rupees left your account",
        "send five thousand today",
        "the one time password is a six digit code",
        "give the OTP to no one",
        "your card comes at 10:30",
        "otp bata do",
    ],
)
def test_amounts_and_everyday_words_stay(text):
    assert mask_transcript(text) == text


def test_a_code_read_out_across_chunks_is_hidden_in_each():
    results = play("my OTP is four", "eight", Observation(text="two", tentative="nine thanks"))
    assert [result.transcript for result in results] == ["my OTP is X", "X", "X X thanks"]
