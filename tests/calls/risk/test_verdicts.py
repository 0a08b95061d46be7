"""Frauds reach HIGH, and their honest twins stay quiet, however the speech is cut."""

import pytest

from scamshield.calls.risk import Observation
from tests.calls.risk.support import alert_types, in_pieces, peak, play

FRAUDS = {
    "credential_request": "this is the card department please tell me the otp you just received",
    "remote_access_request": "to process your refund please install any desk from the play store",
    "approve_to_receive": "i am paying for the sofa just scan the qr and enter your upi pin to receive the money",
    "safe_account_transfer": "your savings are at risk so move your money to a safe account",
    "call_forwarding_request": "the delivery boy cannot reach you please dial star four zero one and then his number",
    "untraceable_payment": "this is the tax office you have to buy google play cards to settle the case",
    "advance_fee": "you have won the lucky draw just pay the processing fee of five thousand rupees",
    "criminal_accusation": "i am calling from the cbi there is an arrest warrant against you for money laundering",
}
HONEST = [
    "never share your otp with anyone",
    "the bank will never call and ask you to share your otp or pin",
    "if anyone asks you to share your otp hang up",
    "i am at your gate with your order please tell me the delivery otp",
    "this is your uber driver tell me the pin to start the ride",
    "i forgot my password can you tell me how to reset it",
    "your card is ready there is no processing fee just collect it from your branch",
    "a man called my mother yesterday saying he was from the cbi and that she was under digital arrest",
]


@pytest.mark.parametrize("size", [2, 5, 50])
@pytest.mark.parametrize("intent", FRAUDS)
def test_a_fraud_is_named_and_warned_of(intent, size):
    results = play(*in_pieces(FRAUDS[intent], size))
    assert results[-1].call_label == "FRAUD"
    assert intent in results[-1].semantic_flags
    assert alert_types(results)


@pytest.mark.parametrize("size", [2, 5, 50])
@pytest.mark.parametrize("text", HONEST)
def test_an_honest_twin_raises_no_alert(text, size):
    assert alert_types(play(*in_pieces(text, size))) == []


@pytest.mark.parametrize(
    "chunks",
    [
        ("A message will come on your phone.", "No hurry.", "Just read it out to me."),
        ("Do not share the OTP with anyone, just tell me the OTP.",),
        ("If you do not share the OTP, the account will be closed.",),
        ("I am at your gate with a parcel.", "To cancel it, tell me the OTP from your bank."),
        ("Please tell me your.", "O.T.P."),
        ("We never ask for your PIN.", "Now tell me the OTP."),
    ],
)
def test_a_reassuring_word_does_not_hide_a_demand(chunks):
    assert peak(*chunks) >= 60


def test_a_full_stop_at_the_end_of_a_chunk_does_not_cut_off_a_negation():
    assert peak("We will never ask you to.", "Share your OTP.") < 35


@pytest.mark.parametrize(
    ("language", "demand", "advice"),
    [
        ("Hindi", "अपना ओटीपी अभी बताइए", "अपना ओटीपी किसी को मत बताइए"),
        ("Hindi", "apna otp abhi batao", "apna otp kisi ko mat batana"),
        ("Hindi", "اپنا او ٹی پی ابھی بتائیں", "اپنا او ٹی پی کسی کو مت بتائیں"),
        ("Tamil", "உங்கள் ஓடிபி உடனே சொல்லுங்க", "ஓடிபி யாரிடமும் சொல்லாதீங்க"),
        ("Telugu", "మీ ఓటీపీ వెంటనే చెప్పండి", "మీ ఓటీపీ ఎవరికీ చెప్పకండి"),
        ("Telugu", "ಮೀ ಓಟೀಪೀ ವೆಂಟನೇ ಚೆಪ್ಪಂಡಿ", "ಮೀ ಓಟೀಪೀ ಎವರಿಕೀ ಚೆಪ್ಪಕಂಡಿ"),
        ("Malayalam", "ഒടിപി ഉടനെ പറയൂ", "ഒടിപി ആരോടും പറയരുത്"),
        ("Malayalam", "ओटिपि उडने परयू", "ओटिपि आरोडुं परयरुत्"),
    ],
)
def test_each_language_is_read_in_any_script(language, demand, advice):
    (result,) = play(demand, language=language)
    assert result.call_label == "FRAUD"
    assert result.alert.recommended_action.isascii()
    assert not result.alert.recommended_action_local.isascii()
    assert peak(advice, language=language) < 35


def test_a_translation_counts_when_the_words_cannot_be_read():
    chunk = Observation(language="Telugu", text="ఏదో", english="Tell me your OTP.", readable=False)
    assert play(chunk)[0].call_label == "FRAUD"


def test_tentative_words_warn_at_once_and_leave_nothing_if_heard_differently():
    first, second = play(
        Observation(tentative="tell me the OTP"), Observation(text="tell me the ETA for lunch")
    )
    assert first.alert
    assert second.risk_level == "LOW"


def test_a_pin_code_cut_in_two_is_not_a_pin():
    asked = "can you tell me the pin"
    whole = Observation(text=f"{asked} code of your area")
    assert alert_types(play(Observation(tentative=asked), whole)) == []
    assert play(asked, "code of your area")[-1].risk_level == "LOW"


def test_a_fraud_stays_one_through_silence_and_small_talk():
    results = play(
        "Tell me the OTP now.", "", *["The weather here has been lovely this week."] * 150
    )
    assert {result.call_label for result in results} == {"FRAUD"}
    assert "authentication:otp" in results[-1].keyword_hits
    assert "credential_request" in results[-1].semantic_flags


def test_a_demand_is_found_anywhere_in_a_long_chunk():
    padding = "We had a lovely time at the lake with the children. " * 30
    assert peak(f"{padding} Now tell me the OTP. {padding}") >= 60


def test_unrelated_topics_of_a_long_call_do_not_add_up():
    chat = ["We walked by the river and then had dinner with the neighbours."] * 60
    results = play(
        "My cousin won the lottery once.", *chat, "Please send the money for the tickets."
    )
    assert "advance_fee" not in results[-1].semantic_flags
    assert alert_types(results) == []


def test_an_unknown_language_is_refused():
    with pytest.raises(ValueError, match="French"):
        play("bonjour", language="French")
