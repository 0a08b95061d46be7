"""Language identification."""

import pytest

from scamshield import detect_language


@pytest.mark.parametrize(
    ("text", "language"),
    [
        pytest.param("You won 10 lakh rupees!", "en", id="TC-1.1.1"),
        pytest.param("आपने जीता 10 लाख रुपये!", "hi", id="TC-1.1.2"),
        pytest.param("Aapne jeeta 10 lakh rupees!", "hinglish", id="TC-1.1.3"),
        pytest.param("Aapka khata aaj band ho jayega, turant paise bhejo", "hinglish", id="case 8a"),
        pytest.param("Bhai kal milte hain chai pe", "hinglish", id="case 8b"),
        pytest.param("Hi, I am good", "en", id="case 8c"),
        ("आपका SBI credit card block है, KYC update करें https://a.example/kyc-update-now", "hi"),
        ("Wishing you and your whole family a very happy and prosperous Diwali from all of us. नमस्ते", "en"),
        ("Please listen to me", "en"),
        ("Do the needful and say hi to me", "en"),
        ("weather report for tomorrow morning mujhe batao", "hinglish"),
        ("உங்கள் account முடக்கப்படும்", "ta"),
        ("మీ account బ్లాక్ అవుతుంది", "te"),
        ("നിങ്ങളുടെ account ബ്ലോക്ക് ആകും", "ml"),
    ],
)  # fmt: skip
def test_language(text, language):
    guess = detect_language(text)
    assert guess.language == language
    assert guess.confidence > 0.8


def test_tc_1_1_4_empty_text_is_a_clear_error():
    with pytest.raises(ValueError, match="empty"):
        detect_language("")


@pytest.mark.parametrize("text", ["ok", "ok sir", "9855012376", "ravi@ybl", "👍", "你好"])
def test_too_little_to_go_on_is_unsure(text):
    assert detect_language(text).confidence < 0.8
