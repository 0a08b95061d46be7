"""POST /api/v1/honeypot/engage: verdicts, identifiers and history."""

import uuid

import pytest

from scamshield import __version__
from tests.api.support import BANK, ENGAGE, HARMLESS, LOTTERY, SESSION_ID, TAMIL, sql

BANK_ALERT = "A/c XX4321 debited Rs 450.00 to chaiwala@okaxis, RRN 612345678901. Not you? Call 18000001234 to block. Cyber fraud helpline 1930."


def test_tc_4_1_1_a_scam_gets_a_verdict_and_a_reply(api):
    body = api.post(ENGAGE, json={"message": LOTTERY}).json()

    assert (body["status"], body["scam_detected"]) == ("success", True)
    assert 0.7 <= body["confidence"] <= 1
    assert (body["language_detected"], body["scam_type"]) == ("en", "lottery")
    assert uuid.UUID(body["session_id"]).version == 4
    reply = body["engagement"].pop("agent_response")
    assert body["engagement"].pop("typing_delay_ms") > 0
    assert body["engagement"] == {
        "turn_count": 1,
        "max_turns_reached": False,
        "strategy": "build_trust",
        "persona": "eager",
        "goal_reached": False,
        "ended_reason": None,
    }
    assert body["extracted_intelligence"] == {
        "upi_ids": [],
        "bank_accounts": [],
        "ifsc_codes": [],
        "phone_numbers": [],
        "phishing_links": [],
        "extraction_confidence": 0.0,
    }
    time = "2026-03-01T09:30:00.000Z"
    assert body["conversation_history"] == [
        {"turn": 1, "sender": "scammer", "message": LOTTERY, "timestamp": time},
        {"turn": 1, "sender": "agent", "message": reply, "timestamp": time},
    ]
    assert body["metadata"]["model_version"] == f"v{__version__}"
    assert body["metadata"]["engagement_model"] == "built-in"
    assert isinstance(body["metadata"]["processing_time_ms"], int)
    assert body["signals"]
    assert all(LOTTERY[each["start"] : each["end"]] == each["text"] for each in body["signals"])


def test_tc_4_1_2_a_harmless_message_is_stored_and_not_answered(api):
    body = api.say(HARMLESS)

    assert body["scam_detected"] is False
    assert body["confidence"] < 0.7
    assert body["message"] == "No scam detected. Message appears legitimate."
    assert not {"engagement", "extracted_intelligence", "entities"} & body.keys()
    stored = api.stored()
    assert [each["message"] for each in stored["conversation_history"]] == [HARMLESS]
    assert (stored["persona"], stored["scam_detected"]) == (None, False)


def test_case_7_a_bank_alert_leaves_no_intelligence(api, data_dir):
    assert api.say(BANK_ALERT, sender="JX-DEMOBK-S")["scam_detected"] is False

    assert api.stored()["entities"] == []
    assert sql(data_dir, "SELECT * FROM extracted_intelligence") == []


def test_a_harmless_opener_is_kept_with_its_identifiers_once_the_scam_shows(api):
    opener = "Hi, this is Ravi. My new number is 9000012345, see you at lunch tomorrow."
    assert api.say(opener)["scam_detected"] is False

    body = api.say(BANK)

    assert body["engagement"]["turn_count"] == 2
    history = [(each["turn"], each["sender"]) for each in body["conversation_history"]]
    assert history == [(1, "scammer"), (2, "scammer"), (2, "agent")]
    assert body["extracted_intelligence"]["phone_numbers"] == ["9000012345"]
    assert [each["turn"] for each in api.stored()["entities"]] == [1]


def test_a_scam_stays_one_and_a_bare_ok_is_answered(api):
    first = api.say(LOTTERY)
    later = api.say("ok")

    assert later["scam_detected"] is True
    assert later["confidence"] >= first["confidence"]
    assert later["engagement"]["agent_response"]


def test_identifiers_add_up_over_turns_and_each_is_listed_once(api):
    api.say(LOTTERY)
    api.say("Pay the fee to claim.desk@paytm and call +91 90000 12345")
    body = api.say(
        "Use CLAIM.DESK@paytm or second.desk@ybl, or account 1234567890123 IFSC SBIN0001234. "
        "Call 9000012345 or 90000-67890. See http://prize-desk.example/claim or mail help@prize-desk.example"
    )

    found = body["extracted_intelligence"]
    assert found["upi_ids"] == ["claim.desk@paytm", "second.desk@ybl"]
    assert found["bank_accounts"] == ["1234567890123"]
    assert found["ifsc_codes"] == ["SBIN0001234"]
    assert found["phone_numbers"] == ["+919000012345", "9000067890"]
    assert found["phishing_links"] == ["http://prize-desk.example/claim"]
    assert found["extraction_confidence"] > 0.8
    assert body["engagement"]["goal_reached"] is True
    (email,) = (each for each in body["entities"] if each["kind"] == "email")
    assert (email["turn"], email["needs_review"]) == (3, False)
    assert api.stored()["extracted_intelligence"] == found
    assert api.stored()["entities"] == body["entities"]


@pytest.mark.parametrize(
    ("messages", "phones"),
    [
        (["Send it to 9000012345@ybl"], []),
        (["Message me at https://wa.me/919000012345"], ["9000012345"]),
        (["Send it to 9000012345@ybl", "Then call 9000012345"], ["9000012345"]),
    ],
)
def test_a_number_inside_a_link_is_a_phone_and_one_inside_a_upi_id_is_not(api, messages, phones):
    for message in [LOTTERY, *messages]:
        body = api.say(message)

    listed = body["extracted_intelligence"]["phone_numbers"]
    assert [phone[-10:] for phone in listed] == phones


def test_case_5_an_aadhaar_number_is_masked_in_what_is_stored(api):
    api.say(BANK)
    body = api.say("My Aadhaar is 2345-6789-0123. Deposit in account 5001 0020 0300 45")

    assert body["extracted_intelligence"]["bank_accounts"] == ["50010020030045"]
    stored = api.stored()["conversation_history"][2]["message"]
    assert "2345-6789" not in stored
    assert stored.endswith("Deposit in account 5001 0020 0300 45")


def test_tamil_is_reported_as_the_fallback_and_answered_in_english(api):
    api.say(BANK)
    body = api.say(TAMIL)

    assert (body["language_detected"], body["language"]) == ("en", "ta")
    assert body["engagement"]["agent_response"].isascii()
    assert (api.stored()["language"], api.stored()["true_language"]) == ("en", "ta")


def test_a_stated_language_is_used(api):
    body = api.say(LOTTERY, language="hi")

    assert body["language_detected"] == "hi"
    assert not body["engagement"]["agent_response"].isascii()


def test_a_session_id_is_the_same_in_either_case(api):
    api.say(LOTTERY)
    body = api.say("ok", session_id=SESSION_ID.upper())

    assert (body["session_id"], body["engagement"]["turn_count"]) == (SESSION_ID, 2)


def test_markup_sql_and_nul_stay_text(api):
    text = "<script>alert(1)</script> '); DROP TABLE messages;-- \x00 \x1b[2J {0} %s"
    api.say(LOTTERY)
    api.say(text)

    assert api.stored()["conversation_history"][2]["message"] == text


def test_half_a_surrogate_pair_is_replaced(api):
    content = f'{{"message": "{LOTTERY} \\ud83d", "sender": "\\udc00"}}'
    response = api.post(ENGAGE, content=content, headers={"content-type": "application/json"})

    assert response.json()["conversation_history"][0]["message"] == f"{LOTTERY} \ufffd"
