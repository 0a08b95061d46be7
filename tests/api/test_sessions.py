"""State across calls, GET /api/v1/honeypot/session/{id}, and expiry."""

import json
import uuid
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from scamshield.honeypot import sessions
from tests.api.support import ENGAGE, LOTTERY, SESSION, SESSION_ID, error_of, sql

REAL_SCAMS = Path(__file__).parents[3] / "shared/data/text/conv_scam_email.jsonl"


def test_tc_2_3_2_five_calls_make_five_turns(api):
    counts = [api.say(text)["engagement"]["turn_count"] for text in [LOTTERY, *"abcd"]]

    assert counts == [1, 2, 3, 4, 5]
    assert api.stored()["turn_count"] == 5


def test_tc_2_3_4_tc_4_3_1_a_session_is_returned_whole(api, clock):
    api.say(LOTTERY)
    clock.advance(minutes=5)
    last = api.say("Pay the fee to claim.desk@paytm")

    stored = api.stored()

    assert stored["conversation_history"] == last["conversation_history"]
    assert stored["extracted_intelligence"]["upi_ids"] == ["claim.desk@paytm"]
    assert stored["scam_confidence"] == last["confidence"]
    assert (stored["session_id"], stored["language"], stored["persona"]) == (
        SESSION_ID,
        "en",
        "eager",
    )
    assert stored["created_at"] == "2026-03-01T09:30:00.000Z"
    assert stored["updated_at"] == "2026-03-01T09:35:00.000Z"


@pytest.mark.parametrize("session_id", [SESSION_ID, "not-a-uuid"])
def test_tc_4_3_2_an_unknown_or_malformed_id_is_not_found(api, session_id):
    response = api.get(SESSION + session_id)

    assert error_of(response) == (404, "SESSION_NOT_FOUND")
    assert response.json()["error"]["session_id"] == session_id


def test_tc_2_3_3_tc_4_3_3_a_session_expires_and_its_record_stays(api, clock, data_dir):
    api.say(LOTTERY)
    clock.advance(minutes=61)

    post = api.post(ENGAGE, json={"message": "ok", "session_id": SESSION_ID})

    assert error_of(post) == (410, "SESSION_EXPIRED")
    assert error_of(api.get(SESSION + SESSION_ID)) == (410, "SESSION_EXPIRED")
    assert sql(data_dir, "SELECT count(*) FROM messages") == [(2,)]


def test_a_message_renews_the_hour_and_a_look_does_not(api, clock):
    api.say(LOTTERY)
    clock.advance(minutes=59)
    api.say("Are you there?")
    clock.advance(minutes=59)
    api.stored()
    clock.advance(minutes=2)

    assert api.get(SESSION + SESSION_ID).status_code == 410


def test_a_full_session_takes_no_more_but_can_be_read(api, monkeypatch):
    monkeypatch.setattr(sessions, "MAX_MESSAGES", 4)
    api.say(LOTTERY)
    api.say("ok")

    response = api.post(ENGAGE, json={"message": "ok", "session_id": SESSION_ID})

    assert error_of(response) == (410, "SESSION_EXPIRED")
    assert len(api.stored()["conversation_history"]) == 4


def test_racing_turns_all_land_in_order_even_from_two_applications(make_api):
    apis = [make_api(), make_api()]
    texts = [f"{LOTTERY} Notice {letter}." for letter in "ABCDEFGHIJKL"]

    with ThreadPoolExecutor(len(texts)) as pool:
        bodies = list(pool.map(lambda n: apis[n % 2].say(texts[n]), range(len(texts))))

    history = apis[0].stored()["conversation_history"]
    expected = [(turn, sender) for turn in range(1, 13) for sender in ("scammer", "agent")]
    assert [(each["turn"], each["sender"]) for each in history] == expected
    for text, body in zip(texts, bodies, strict=True):
        seen = body["conversation_history"]
        assert seen[-2]["message"] == text
        assert seen == history[: len(seen)]


@pytest.mark.skipif(not REAL_SCAMS.exists(), reason="the real scam e-mails are not beside the repo")
def test_a_real_scam_gets_a_stored_conversation(start_server):
    with REAL_SCAMS.open(encoding="utf-8") as file:
        exchanges = (
            [
                turn["text"][:5000]
                for turn in json.loads(line)["turns"]
                if turn["sender"] == "scammer"
            ]
            for line in file
        )
        texts = next(each for each in exchanges if len(each) >= 4)[:6]
    http, session_id = start_server().http, str(uuid.uuid4())

    for text in texts:
        body = http.post(ENGAGE, json={"message": text, "session_id": session_id}).json()

    stored = http.get(SESSION + session_id).json()
    assert (stored["scam_detected"], stored["turn_count"]) == (True, len(texts))
    assert stored["conversation_history"] == body["conversation_history"]
    replies = {
        each["message"] for each in stored["conversation_history"] if each["sender"] == "agent"
    }
    assert len(replies) == len(texts)
