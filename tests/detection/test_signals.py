"""Each signal fires on its kind of evidence, and stays silent on the honest look-alike."""

import pytest

from scamshield import analyze
from scamshield._data import read_toml
from scamshield.detection.evidence import GROUPS, SET_WEIGHTS
from scamshield.detection.model import active_model


def signals(text, **options):
    return {signal.name for signal in analyze(text, **options).signals}


@pytest.mark.parametrize(
    ("name", "fires", "silent"),
    [
        ("asks_secret", "Please share your OTP", "Never share your OTP"),
        ("asks_secret", "If you do not share the OTP we close it", "We do not ask for your OTP"),
        ("asks_secret", "Do not worry. Tell me the PIN", "Tell me about shopping"),
        ("asks_secret", "apna OTP batao", "apna OTP kisi ko mat batao"),
        ("asks_secret", "अपना ओटीपी बताएं", "अपना ओटीपी किसी को न बताएं"),
        ("asks_secret", "Give the OTP to our officer", "Give the OTP to the delivery agent"),
        ("warns_against_sharing", "OTP ఎవరికీ చెప్పవద్దు", "OTP చెప్పండి"),
        ("delivers_code", "482913 is your OTP", "What is your OTP"),
        ("pin_to_receive", "Enter UPI PIN to receive the money", "Never enter UPI PIN to receive money"),
        ("link_official", "demo.bank.in/kyc", "demo.bank.in.kyc.example/kyc"),
        ("link_official", "https://www.hdfcbank.com/a", "https://hdfcbank.com@pay.example/a"),
        ("link_official", "https://paypal.com/a", "https://pаypal.com/a"),
        ("link_look_alike", "https://pаypal.com/a", "https://paypal.com/a"),
        ("link_look_alike", "http://amaz0n-gift.example", "http://public-groups.example"),
        ("link_look_alike", "hdfc-help.web.app/a", "school.web.app/a"),
        ("brand_link_mismatch", "SBI: see qrt.example/a", "SBI: see sbi.co.in/a"),
        ("link_named", "Chaikart: see chaikart.in/a", "Chaikart: see qrt.in/a"),
        ("link_shortened", "bit.ly/a1", "rabbit.ly/a1"),
        ("link_apk", "files.example/reward.apk", "files.example/reward.pdf"),
        ("link_ip_address", "http://192.0.2.7/a", "http://a7.example/a"),
        ("link_chat", "wa.me/919855012376", "visa.me/a"),
        ("institution_mobile", "Call the bank officer on 9855012376", "Bank A/c XX4321 debited. SMS BLOCK to 9855012376"),
        ("free_email", "write to claims@gmail.com", "write to claims@insurer.example"),
        ("foreign_brand_link", "U-S-P-S: see bit.ly/a1", "USPS: see usps.com/a1"),
        ("link_unusual_country", "qrt.lv/a1", "qrt.in/a1"),
        ("altered_spelling", "Online J0b for you", "Seat A0B1 for you"),
        ("large_amount", "Rs 25,00,000", "Rs 2,500"),
    ],
)  # fmt: skip
def test_signal_and_its_look_alike(name, fires, silent):
    assert name in signals(fires)
    assert name not in signals(silent)


@pytest.mark.parametrize(
    ("sender", "expected"),
    [
        ("JX-DEMOBK-S", {"sender_registered"}),
        ("vm-demobk", {"sender_registered"}),
        ("AD-DEMOBK-P", {"sender_promotional"}),
        ("1600123456", {"sender_registered"}),
        ("+911401234567", {"sender_promotional"}),
        ("+91 98550 12376", {"sender_personal"}),
        ("whatsapp:+447911123456", {"sender_foreign"}),
        ("Ravi", set()),
    ],
)
def test_sender_id(sender, expected):
    found = signals("This is your bank", sender=sender)
    assert {name for name in found if name.startswith("sender_")} == expected


def test_a_friend_on_a_mobile_and_a_header_inside_the_text_are_no_evidence():
    assert "sender_personal" not in signals("See you at six", sender="9855012376")
    assert "sender_registered" not in signals("JX-DEMOBK-S: this is your bank")


def test_signals_come_strongest_first_and_can_speak_for_the_sender():
    weights = [
        s.weight for s in analyze("Urgent: A/c XX4321 blocked. Never share your OTP").signals
    ]
    assert weights == sorted(weights, reverse=True)
    assert weights[0] > 0 > weights[-1]


def test_the_model_and_the_lexicons_agree_with_the_catalogue():
    assert set(active_model().signal_names) == set(GROUPS) - set(SET_WEIGHTS)
    for language in ("en", "hi", "ta", "te", "ml"):
        names = read_toml("scamshield.detection", f"lexicon/{language}.toml")
        assert {name for name in names if name[0] != "_"} <= set(GROUPS)
