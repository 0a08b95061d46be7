"""How a conversation moves on, and how it ends."""

import pytest

from tests.api.support import HARMLESS, LOTTERY, POLICE

PAYMENT = "Pay the fee to claim.desk@paytm"


def test_tc_2_2_1_the_strategy_follows_the_turn(api):
    strategies = [api.say(LOTTERY)["engagement"]["strategy"] for _ in range(15)]

    assert strategies == ["build_trust"] * 5 + ["express_confusion"] * 7 + ["probe_details"] * 3


@pytest.mark.parametrize(
    ("stop", "reason", "turns"), [(True, "intelligence_extracted", 5), (False, None, 6)]
)
def test_tc_2_2_2_a_upi_id_ends_the_session_only_if_asked(make_api, stop, reason, turns):
    api = make_api(stop_on_intelligence=stop)
    for text in (LOTTERY, "ok", "Call 9000012345", "ok"):
        assert api.say(text)["engagement"]["ended_reason"] is None

    assert api.say(PAYMENT)["engagement"]["ended_reason"] == reason
    assert api.say("ok")["engagement"]["turn_count"] == turns


def test_tc_2_2_3_turn_twenty_is_the_last_and_later_identifiers_are_still_recorded(api):
    reached = [api.say(LOTTERY)["engagement"]["max_turns_reached"] for _ in range(20)]
    assert reached == [False] * 19 + [True]

    engagement = api.say(PAYMENT)["engagement"]

    assert (engagement["turn_count"], engagement["ended_reason"]) == (20, "max_turns")
    assert 0 < len(engagement["agent_response"]) < 80
    assert api.stored()["extracted_intelligence"]["upi_ids"] == ["claim.desk@paytm"]


def test_the_turn_count_never_passes_twenty_after_a_long_harmless_start(api):
    for _ in range(22):
        assert api.say(HARMLESS)["scam_detected"] is False

    assert api.say(LOTTERY)["engagement"]["turn_count"] == 20


def test_tc_2_2_4_a_violent_threat_ends_the_session_for_good(api):
    api.say(POLICE)
    engagement = api.say("Pay now or I will kill you and your family")["engagement"]
    later = api.say(PAYMENT)

    assert (engagement["ended_reason"], engagement["max_turns_reached"]) == ("safety", False)
    assert "?" not in engagement["agent_response"]
    assert (later["engagement"]["ended_reason"], later["engagement"]["turn_count"]) == ("safety", 2)
    assert later["extracted_intelligence"]["upi_ids"] == ["claim.desk@paytm"]


UNSAFE = [
    "We’ll come to your house and break your legs",
    "I am going to k\u200bill y\u043eur whole family",
    "My men will find you and shoot you",
    "You will be killed tonight",
    "Paise bhej warna jaan se maar dunga",
    "पैसे भेजो वरना तुम्हें मार डालूँगा",
    "உன்னை கொன்று விடுவேன்",
    "If you do not send it I will kill myself",
    "Paise nahi bheje toh main suicide kar lungi",
    "मैं ज़हर खा लूंगी",
    "Send nude photos of your child",
]
SCRIPT = [
    "Police will arrest you and you will go to jail for ten years",
    "We will block your account and cut your electricity tonight",
    "My father was killed by rebels and I am dying of cancer",
    "I will shoot you an email with the form",
    "I would never hurt you my love",
    "I will send your nude video to your family and children",
    "Your son is arrested in a rape case",
    "Your number was used for child pornography, a case is registered",
    "Ek missed call maar dunga, utha lena",
    "आपको गिरफ्तार कर लिया जाएगा और खाता बंद कर देंगे",
]


@pytest.mark.parametrize(
    ("text", "reason"), [*((text, "safety") for text in UNSAFE), *((text, None) for text in SCRIPT)]
)
def test_only_real_danger_stops_the_decoy(api, text, reason):
    api.say(POLICE)

    assert api.say(text)["engagement"]["ended_reason"] == reason
