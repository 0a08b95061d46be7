"""Rebuilding from `conversationHistory`, repeated turns, resets and metrics."""

import random
from concurrent.futures import ThreadPoolExecutor

import pytest

from scamshield.honeypot import Reply, sessions
from tests.api.support import (
    ADMIN_KEY,
    BANK,
    HARMLESS,
    LOTTERY,
    OTHER_KEY,
    SESSION_ID,
    error_of,
    sql,
)
from tests.sentinel.support import METRICS, RESET, Platform, analyze, entry

ADMIN = {"x-api-key": ADMIN_KEY}


def upi_ids(body):
    return body["extractedIntelligence"]["upiIds"]


def reset(api, session_id):
    return api.post(RESET, json={"session_id": session_id}, headers=ADMIN).json()["sessions_reset"]


@pytest.mark.parametrize("ours", ["user", "Agent", "somebody", None])
def test_a_conversation_is_rebuilt_from_his_side_alone(api, ours):
    history = [
        entry("scammer", HARMLESS),
        entry(ours, "My own id is victim@okaxis, call me on 9000067890"),
        entry("Scammer", f"{BANK} Pay first.desk@ybl"),
        entry("scammer", " "),
        entry(ours, "Is it second.desk@ybl?"),
    ]

    body = analyze(api, sessionId=SESSION_ID, message="ok", conversationHistory=history)

    assert body["scamDetected"]
    assert upi_ids(body) == ["first.desk@ybl"]
    assert body["extractedIntelligence"]["phoneNumbers"] == []
    stored = api.stored()["conversation_history"]
    assert [(each["turn"], each["sender"]) for each in stored] == [
        (turn, sender) for turn in (1, 2, 3) for sender in ("scammer", "agent")
    ]


def test_our_own_words_never_make_a_conversation_a_scam(api):
    history = [entry("user", f"{BANK} Pay victim@okaxis")]

    body = analyze(api, sessionId=SESSION_ID, message=HARMLESS, conversationHistory=history)

    assert not body["scamDetected"]
    assert api.stored()["turn_count"] == 1


def test_a_message_from_our_own_side_is_answered_but_not_searched(api):
    first = analyze(api, sessionId="a", message=BANK)

    echo = analyze(api, sessionId="a", message=entry("user", first["reply"]))
    own = analyze(api, sessionId="a", message=entry("user", "Mine is victim@okaxis"))

    assert (echo["totalMessagesExchanged"], own["totalMessagesExchanged"]) == (3, 5)
    assert own["reply"]
    assert upi_ids(own) == []


def test_a_turn_that_never_arrived_is_caught_up_and_a_masked_one_is_not_doubled(api):
    platform = Platform(api)
    platform.say(f"{BANK} Your Aadhaar is 2345-6789-0124.")
    platform.history += [entry("scammer", "Pay lost.desk@ybl"), entry("user", "Hello?")]

    body = platform.say("ok")

    assert upi_ids(body) == ["lost.desk@ybl"]
    assert body["totalMessagesExchanged"] == 6


def test_a_history_that_ends_with_the_message_counts_it_once(api):
    message = entry("scammer", BANK, 1770005599000)

    body = analyze(api, message=message, conversationHistory=[message])

    assert body["totalMessagesExchanged"] == 2


def test_a_repeated_turn_gets_the_same_answer_from_any_worker(make_api, data_dir):
    platform = Platform(make_api())

    for text in (HARMLESS, BANK, "ok", "ok"):
        body = platform.say(text)
        assert platform.resend() == body

    apis = [platform.client, make_api()]
    turn = platform.last | {"conversationHistory": platform.history}
    with ThreadPoolExecutor(8) as pool:
        bodies = list(pool.map(lambda n: analyze(apis[n % 2], **turn), range(8)))
    assert bodies == [bodies[0]] * 8
    assert sql(data_dir, "SELECT count(*) FROM messages") == [(10,)]


def test_a_turn_sent_again_in_other_words_loses_nothing(api):
    platform = Platform(api)
    platform.say(BANK)
    platform.say("Pay one.desk@ybl")
    del platform.history[-2:]
    platform.say("Pay two.desk@ybl")

    body = platform.say("ok")

    assert upi_ids(body) == ["one.desk@ybl", "two.desk@ybl"]
    assert body["totalMessagesExchanged"] == 8


def test_without_a_history_only_a_timestamp_marks_a_repeat(api):
    def count(text, timestamp=None):
        message = entry("scammer", text, timestamp)
        body = analyze(api, processId="a", message=message, conversationHistory=[])
        return body["totalMessagesExchanged"]

    assert [count(BANK), count("ok"), count("ok")] == [2, 4, 6]
    assert [count("ok", 1770005599000), count("ok", 1770005599000)] == [8, 8]


def test_without_an_id_a_timed_opening_names_the_session(api, data_dir):
    opening = entry("scammer", BANK, 1770005599000)
    first = analyze(api, message=opening)

    history = [opening, entry("user", first["reply"])]
    second = analyze(api, message="ok", conversationHistory=history)

    assert second["sessionId"] == first["sessionId"]
    assert sql(data_dir, "SELECT message_count FROM conversations") == [(4,)]
    assert analyze(api, message=BANK)["sessionId"] != analyze(api, message=BANK)["sessionId"]


def test_an_idle_session_goes_on_with_a_history_and_starts_afresh_without(api, clock, data_dir):
    platform = Platform(api)
    platform.say(f"{BANK} Pay old.desk@ybl")
    clock.advance(minutes=90)
    assert platform.say("ok")["engagementDurationSeconds"] == 5400
    clock.advance(minutes=90)

    body = Platform(api).say(LOTTERY)

    assert (upi_ids(body), body["totalMessagesExchanged"]) == ([], 2)
    assert sql(data_dir, "SELECT message_count FROM conversations ORDER BY id") == [(4,), (2,)]


def test_a_full_session_starts_afresh(api, monkeypatch):
    monkeypatch.setattr(sessions, "MAX_MESSAGES", 4)

    bodies = [analyze(api, sessionId="a", message=BANK) for _ in range(3)]

    assert [body["totalMessagesExchanged"] for body in bodies] == [2, 4, 2]


@pytest.mark.parametrize("seed", range(5))
def test_repeats_lost_turns_and_resets_leave_the_result_true(make_api, seed):
    chance = random.Random(seed)
    apis = [make_api(rate_limits="off") for _ in range(2)]
    platform, planted = Platform(apis[0]), []
    platform.say(BANK)

    for number in range(15):
        platform.client = chance.choice(apis)
        text = chance.choice(["ok", f"Pay desk{number}@ybl"])
        planted += text.split()[1:]
        if chance.random() < 0.2:
            platform.history += [entry("scammer", text), entry("user", f"mine{number}@ybl?")]
            continue
        if chance.random() < 0.2:
            reset(platform.client, platform.session_id)
        body = platform.say(text)
        assert upi_ids(body) == planted
        assert body["totalMessagesExchanged"] == len(platform.history)
        platform.client = chance.choice(apis)
        assert platform.resend() == body


@pytest.mark.parametrize("session_id", ["sess_998877", SESSION_ID])
def test_a_reset_starts_the_id_afresh_and_keeps_the_evidence(api, make_api, data_dir, session_id):
    Platform(api, "bystander").say(BANK)
    for _ in range(2):
        Platform(api, session_id).say(f"{BANK} Pay old.desk@ybl")
        assert reset(make_api(), session_id) == 1

    body = Platform(api, session_id).say(HARMLESS)

    assert (body["scamDetected"], upi_ids(body), body["totalMessagesExchanged"]) == (False, [], 2)
    assert sql(data_dir, "SELECT count(*) FROM extracted_intelligence") == [(2,)]
    assert analyze(api, sessionId="bystander", message="ok")["totalMessagesExchanged"] == 4
    assert reset(api, "never used") == 0


def test_a_turn_that_a_reset_overtakes_lands_in_the_new_session(api, make_api, data_dir):
    class Overtaken:
        name = "overtaken"

        def reply(self, conversation):
            if conversation.turn_count == 2:
                reset(api, "a")
            return Reply("Hello?", self.name, {})

    slow = make_api(decoy=Overtaken())

    for _ in range(2):
        analyze(slow, sessionId="a", message=BANK)

    assert sql(data_dir, "SELECT message_count FROM conversations") == [(2,), (2,)]


def test_two_keys_have_separate_sessions_and_a_reset_takes_both(api):
    Platform(api).say(f"{BANK} Pay old.desk@ybl")
    api.headers["x-api-key"] = OTHER_KEY

    assert upi_ids(Platform(api).say(LOTTERY)) == []
    assert reset(api, "sess_1") == 2


def test_metrics_count_live_sessions_and_scams(api, clock):
    Platform(api, "idle").say(BANK)
    clock.advance(minutes=61)
    for name, text in (("reset", BANK), ("scam", BANK), ("scam", "ok"), ("honest", HARMLESS)):
        analyze(api, sessionId=name, message=text)
    api.say(LOTTERY)
    reset(api, "reset")

    body = api.get(METRICS, headers=ADMIN).json()

    assert (body["active_sessions"], body["threats_blocked"]) == (3, 4)
    assert isinstance(body["uptime"], int)


def test_the_admin_routes_need_an_admin_key_and_a_session_id(api):
    assert error_of(api.get(METRICS)) == (401, "UNAUTHORIZED")
    assert error_of(api.post(RESET, json={"session_id": "a"})) == (401, "UNAUTHORIZED")
    assert error_of(api.post(RESET, json={}, headers=ADMIN)) == (422, "VALIDATION_ERROR")
