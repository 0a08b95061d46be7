"""The verdict, through the library's one function."""

import pytest

from scamshield import MAX_TEXT_CHARS, InvalidTextError, analyze

ALERT = "A/c XX4321 debited Rs 450.00 to chaiwala@okaxis, RRN 612345678901. Not you? Call 18000001234 to block. Cyber fraud helpline 1930."


@pytest.mark.parametrize(
    ("text", "least"),
    [
        pytest.param("Congratulations! You won ₹10 lakh. Share OTP to claim.", 0.9, id="TC-1.2.1"),
        pytest.param("Your account will be suspended. Send money to unblock.", 0.85, id="TC-1.2.2"),
        pytest.param("आप गिरफ्तार हो जाएंगे। तुरंत UPI पर पैसे भेजें।", 0.9, id="TC-1.2.5"),
        pytest.param("आप गिरफ्तार हो जाएंगे। पैसे भेजें।", 0.7, id="a bare threat and demand"),
        pytest.param("You won a prize. Send OTP.", 0.7, id="a bare prize and demand"),
    ],
)
def test_a_plain_scam_is_caught_with_confidence(text, least):
    result = analyze(text)
    assert result.scam_detected
    assert result.confidence > least


@pytest.mark.parametrize(
    ("text", "most"),
    [
        pytest.param("Hi, how are you? Let's meet for coffee tomorrow.", 0.2, id="TC-1.2.3"),
        pytest.param("Your order #12345 has been shipped.", 0.3, id="TC-1.2.4"),
    ],
)
def test_a_plain_message_is_cleared_with_confidence(text, most):
    result = analyze(text)
    assert (result.scam_detected, result.scam_type) == (False, None)
    assert result.confidence < most


@pytest.mark.parametrize(
    ("scam_type", "scam", "twin"),
    [
        ("kyc", "Dear SBI user your YONO will be blocked today, update PAN now http://sbi-pan.example/k", "Dear Customer, KYC of your SBI A/c XX2291 is due. Please visit your branch with PAN and address proof. -SBI"),
        ("utility", "Dear consumer your electricity will be disconnected tonight 9.30pm, bill not update. Call officer 9855012376", "Your electricity bill of Rs 1,240 for consumer no 170012345678 is due on 14-Jan. Pay at mahadiscom.in to avoid disconnection."),
        ("parcel", "USPS: your parcel is held due to an incomplete address. Confirm in 12 hours at usps-redeliver.top/a", "USPS: your parcel will arrive by 8pm today. Track it at usps.com/track"),
        ("job", "Ghar baithe roz 5000 kamao, sirf video like karna hai. Registration fee 499 bhejo", "Aapka interview kal 11 baje Noida office me hai, resume saath laaiye. Koi fee nahi lagti"),
        ("lottery", "बधाई हो, आपकी 25 लाख की लॉटरी लगी है। इनाम के लिए 5000 शुल्क जमा करें", "बधाई हो भैया, आपकी टीम फाइनल जीत गई। इनाम कब मिलेगा?"),
        ("bank_fraud", "உங்கள் வங்கி கணக்கு முடக்கப்படும். உடனே OTP சொல்லுங்கள்", "உங்கள் OTP 482913. இதை யாருடனும் பகிர வேண்டாம். -Indian Bank"),
        ("bank_fraud", "మీ బ్యాంక్ ఖాతా బ్లాక్ అవుతుంది. వెంటనే OTP చెప్పండి", "మీ OTP 482913. దీన్ని ఎవరితోనూ పంచుకోవద్దు. -SBI"),
        ("bank_fraud", "നിങ്ങളുടെ ബാങ്ക് അക്കൗണ്ട് ബ്ലോക്ക് ആകും. ഉടൻ OTP പറയൂ", "നിങ്ങളുടെ OTP 482913. ഇത് ആരുമായും പങ്കിടരുത്. -Federal Bank"),
    ],
)  # fmt: skip
def test_a_scam_is_told_from_its_honest_twin(scam_type, scam, twin):
    assert analyze(scam).scam_type == scam_type
    assert not analyze(twin).scam_detected


@pytest.mark.parametrize("wish", ["நாடகம் வெற்றி பெற எங்கள் வாழ்த்துக்கள்", "Congratulations on the new house!"])  # fmt: skip
def test_good_wishes_are_no_prize(wish):
    assert not analyze(wish).scam_detected


def test_case_6_a_disguised_scam_scores_no_lower_than_the_plain_one():
    disguised = analyze("Y\u043eur \u0430cc\u043eunt is bl\u200bocked, sh\u0430re O\u200bTP now")
    assert disguised.scam_detected
    assert disguised.confidence >= analyze("Your account is blocked, share OTP now").confidence
    texts = {signal.name: signal.text for signal in disguised.signals}
    assert texts["disguised_text"] == "Y\u043eur"
    assert texts["asks_secret"] == "sh\u0430re O\u200bTP"


def test_case_6_a_joiner_in_hindi_is_not_penalised():
    joined, plain = analyze("कल परीक्\u200dषा है, जल्दी आना"), analyze("कल परीक्षा है, जल्दी आना")
    assert joined.confidence == plain.confidence
    assert not joined.scam_detected


@pytest.mark.parametrize("sender", ["JX-DEMOBK-S", None])
def test_case_7_a_bank_alert_is_no_scam_and_its_rrn_no_account(sender):
    result = analyze(ALERT, sender=sender)
    assert not result.scam_detected
    assert "bank_account" not in {entity.kind for entity in result.entities}


def test_the_sender_id_moves_the_verdict_both_ways():
    text = "Your HDFC card is on hold. Please contact us today"
    header, unknown, mobile = (
        analyze(text, sender=sender).confidence for sender in ("VM-HDFCBK-S", None, "9855012376")
    )
    assert header < unknown < mobile


def test_evidence_adds_up_over_a_conversation():
    history = ["Hello, I am calling from the head office of your bank", "Your card will be blocked"]
    last = "Please read out the six numbers"
    assert not analyze(last).scam_detected
    result = analyze(last, history=history)
    assert result.scam_detected
    assert all(last[signal.start : signal.end] == signal.text for signal in result.signals)


def test_a_harmless_history_does_not_hide_a_scam():
    scam = "Share your OTP now or your account will be blocked"
    chat = ["Good morning", "How is the family?", "We had rain all week here"]
    assert analyze(scam, history=chat).confidence >= analyze(scam).confidence


def test_a_given_language_overrides_detection():
    assert analyze("Hello there, friend", language="hi").language == "hi"
    assert analyze("Hello there, friend", language="auto").language == "en"


@pytest.mark.parametrize(
    ("text", "cause"), [("", "empty"), (" \n", "empty"), ("a" * (MAX_TEXT_CHARS + 1), "limit")], ids=["empty", "blank", "long"]
)  # fmt: skip
def test_unusable_text_is_refused_with_the_cause(text, cause):
    with pytest.raises(InvalidTextError, match=cause):
        analyze(text)


def test_bytes_are_refused():
    with pytest.raises(TypeError, match="str, not bytes"):
        analyze(b"hello")
