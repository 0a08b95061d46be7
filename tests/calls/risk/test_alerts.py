"""Pressure, alerts, the voice's part and uncertainty."""

import pytest

from scamshield.calls.risk import Observation
from tests.calls.risk.support import alert_types, play

PRESSURE = (
    "This is the police.",
    "Your account will be blocked.",
    "Act immediately.",
    "Do not tell anyone.",
)


def weights(result):
    return [part.weight for part in result.signal_contributions]


def test_the_same_words_said_slowly_build_less_pressure():
    slow = [Observation(text=text, elapsed_seconds=60.0 * at) for at, text in enumerate(PRESSURE)]
    assert play(*PRESSURE)[-1].cpi >= 60 > play(*slow)[-1].cpi


def test_pressure_warns_before_anything_is_asked_for():
    assert "EARLY_PRESSURE_WARNING" in alert_types(play(*PRESSURE))


def test_the_example_of_the_specification():
    (result,) = play("Your account is blocked. Share OTP now.")
    assert (result.risk_level, result.call_label) == ("HIGH", "FRAUD")
    assert {"authentication:otp", "threat:blocked"} <= set(result.keyword_hits)
    assert {"credential_request", "coercive_threat_language"} <= set(result.semantic_flags)
    assert result.alert.alert_type == "EARLY_PRESSURE_WARNING"


@pytest.mark.parametrize(
    ("chunks", "expected"),
    [
        (("Please tell me the OTP.",), "FRAUD_RISK_HIGH"),
        (("Good morning, how are you?", "Please tell me the OTP."), "RISK_ESCALATION"),
        ((*PRESSURE, "Tell me the OTP immediately."), "FRAUD_RISK_CRITICAL"),
    ],
)
def test_each_alert_has_its_occasion(chunks, expected):
    assert expected in alert_types(play(*chunks))


def test_a_repeated_demand_brings_a_reminder_and_not_an_alert_on_every_chunk():
    results = play(*["Your account is blocked. Share OTP now."] * 60)
    assert 3 <= len(alert_types(results)) <= 5
    assert "repetition_loop" in results[-1].behaviour_signals


def test_a_new_kind_of_demand_is_warned_of_with_its_own_advice():
    results = play(
        "You have won the lottery, just pay the processing fee.", "", "", "Install AnyDesk."
    )
    assert "Send no money" in results[0].alert.recommended_action
    assert "install" in results[-1].alert.recommended_action


def test_the_voice_has_weight_only_when_it_is_surely_synthetic():
    assert weights(play("Tell me the OTP.", p_synthetic=0.97)[0]) == [0.45, 0.2, 0.15, 0.2]
    (borderline,) = play("Tell me the OTP.", p_synthetic=0.6)
    assert weights(borderline)[0] == 0
    assert borderline.call_label == "FRAUD"


def test_a_synthetic_announcement_raises_no_alert():
    results = play(
        "This is your bank.",
        "Your card payment is due tonight.",
        "Please pay the amount in our app.",
        p_synthetic=1.0,
    )
    assert alert_types(results) == []
    assert results[-1].risk_level == "MEDIUM"


def test_silence_is_no_risk():
    (result,) = play("")
    assert (result.risk_score, result.cpi, result.keyword_hits, result.alert) == (0, 0, (), None)


def test_unread_speech_is_uncertain_until_words_are_read():
    results = play(Observation(readable=False), "", "See you at lunch.")
    assert [result.call_label for result in results] == ["UNCERTAIN", "UNCERTAIN", "SAFE"]
    assert results[0].uncertainty_note


def test_a_script_that_the_model_cannot_read_is_never_safe():
    assert play("آج موسم بہت اچھا ہے", language="Hindi")[0].call_label == "UNCERTAIN"
    assert play("आज मौसम बहुत अच्छा है", language="Hindi")[0].call_label == "SAFE"


def test_a_failed_model_is_uncertain_and_still_warns():
    (result,) = play("Tell me the OTP.", model_failed=True)
    assert (result.call_label, result.model_uncertain) == ("UNCERTAIN", True)
    assert result.alert
