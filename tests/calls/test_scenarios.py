"""The contract's scenarios 4 to 12, over HTTP and the WebSocket."""

from uuid import UUID

import pytest

from scamshield.audio.asr import Heard
from scamshield.pretrained import ModelUnavailableError
from tests.api.support import ADMIN_KEY, KEY, OTHER_KEY
from tests.calls.support import (
    DEMAND,
    FRAUD,
    PREFIXES,
    SILENCE,
    SMALL_TALK,
    START,
    LiveCall,
    close_of,
    turned_away,
)
from tests.voice.support import refusal, robot

UPDATE_FIELDS = {
    "": "status session_id timestamp risk_score cpi risk_level call_label model_uncertain voice_classification voice_confidence chunks_processed",
    "evidence": "audio_patterns keywords behaviour",
    "language_analysis": "transcript transcript_confidence asr_engine keyword_hits keyword_categories semantic_flags keyword_score semantic_score behaviour_score session_behaviour_signals",
    "alert": "triggered alert_type severity reason_summary recommended_action",
    "explainability": "summary top_indicators signal_contributions uncertainty_note",
}
SUMMARY_FIELDS = "status session_id language session_status started_at last_update chunks_processed alerts_triggered max_risk_score max_cpi final_call_label final_voice_classification final_voice_confidence max_voice_ai_confidence voice_ai_chunks voice_human_chunks"
GONE = (404, "Session not found or expired")


def check_shape(update):
    for block, names in UPDATE_FIELDS.items():
        assert set(names.split()) <= set(update[block] if block else update)
    parts = update["explainability"]["signal_contributions"]
    assert [p["signal"] for p in parts] == ["audio", "keywords", "semantic_intent", "behaviour"]
    assert sum(p["weighted_score"] for p in parts) == pytest.approx(update["risk_score"], abs=0.6)


def answers(client, url):
    """Call each of a call's HTTP routes."""
    return [
        client.post(url + "/chunk", json={"text": "hello"}),
        client.get(url + "/summary"),
        client.get(url + "/alerts"),
        client.post(url + "/end"),
    ]


@pytest.mark.parametrize("prefix", PREFIXES)
def test_4_a_chunk_gets_risk_pressure_and_an_explanation(open_call, recogniser, prefix):
    recogniser.lines = [SMALL_TALK]
    call = open_call("english", prefix)

    update = call.play(SILENCE, language="English")

    assert UUID(call.id).version == 4
    assert (call.started["language"], call.started["started_at"]) == (
        "English",
        "2026-03-01T09:30:00Z",
    )
    check_shape(update)
    assert (update["session_id"], update["chunks_processed"]) == (call.id, 1)
    assert (update["risk_level"], update["call_label"]) == ("LOW", "SAFE")
    assert update["language_analysis"]["transcript"] == SMALL_TALK
    assert update["language_analysis"]["asr_engine"] == "scripted"
    assert not update["alert"]["triggered"]


def test_5_7_8_a_fraud_is_warned_of_and_summed_up(open_call, recogniser, clock):
    recogniser.lines = list(FRAUD)
    call, updates = open_call(), []
    for _ in FRAUD:
        clock.advance(minutes=2 / 60)
        updates.append(call.play(SILENCE))
    alerted = [update for update in updates if update["alert"]["triggered"]]

    assert (updates[0]["risk_level"], updates[-1]["call_label"]) == ("LOW", "FRAUD")
    assert "FRAUD_RISK_CRITICAL" in [update["alert"]["alert_type"] for update in alerted]
    assert call.get("summary")["session_status"] == "active"
    summary = call.end()
    assert summary == call.get("summary")
    assert set(SUMMARY_FIELDS.split()) <= set(summary)
    assert (summary["session_status"], summary["final_call_label"]) == ("ended", "FRAUD")
    assert summary["max_risk_score"] == max(update["risk_score"] for update in updates)
    assert summary["max_cpi"] == max(update["cpi"] for update in updates)
    assert (summary["chunks_processed"], summary["alerts_triggered"]) == (5, len(alerted))
    assert summary["first_alert_seconds"] == 2 * alerted[0]["chunks_processed"]
    history = call.get("alerts")["alerts"]
    for item, update in zip(history, alerted, strict=True):
        assert item["reason_summary"] and item["recommended_action"]
        assert item == {name: (update | update["alert"])[name] for name in item}
    latest = call.get("alerts", limit=1)
    assert (latest["alerts"], latest["total_alerts"]) == (history[-1:], len(history))


def test_6_pressure_is_warned_of_before_anything_is_asked_for(open_call):
    call = open_call()
    pressure = [
        "This is your last warning, act immediately.",
        "Do not hang up, and do not tell anyone.",
        "Hurry, right now, or there will be legal action.",
    ]

    alerts = [call.say(line)["alert"]["alert_type"] for line in pressure]

    assert "EARLY_PRESSURE_WARNING" in alerts
    assert call.get("summary")["session_status"] == "active"


def test_9_a_call_expires_half_an_hour_after_its_last_chunk(open_call, api, clock):
    call = open_call()
    for _ in range(2):
        clock.advance(minutes=29.9)
        call.say("hello")
    clock.advance(minutes=29.9)
    call.get("summary")
    clock.advance(minutes=0.2)

    assert call.send({"text": "hello"})["message"] == GONE[1]
    for url in (call.url, "/v1/session/no-such-call"):
        assert [refusal(each) for each in answers(api, url)] == [GONE] * 4
        assert turned_away(api, url + "/stream") == (1008, GONE[1])


def test_10_an_ended_call_takes_no_chunk_and_lasts_five_minutes(open_call, api, clock):
    call = open_call()
    call.say("hello")
    summary = call.end()
    clock.advance(minutes=4.9)

    assert "not active" in call.send({"text": "hello"})["message"]
    if call.socket:
        assert close_of(call.socket)[0] == 1008
    assert call.post({"text": "hello"}).status_code == 409
    assert "not active" in turned_away(api, call.url + "/stream")[1]
    assert call.end() == summary
    clock.advance(minutes=0.2)
    assert refusal(api.get(call.url + "/summary")) == GONE


@pytest.mark.parametrize(
    ("key", "message"), [("", "Missing API key"), ("wrong", "Invalid API key")]
)
def test_11_every_route_needs_a_key(api, key, message):
    for call, prefix in [(LiveCall(api, prefix=prefix), prefix) for prefix in PREFIXES]:
        api.headers["x-api-key"] = key
        start, policy = (
            api.post(f"{prefix}/session/start"),
            api.get(f"{prefix}/privacy/retention-policy"),
        )

        for status, text in map(refusal, [start, policy, *answers(api, call.url)]):
            assert status == 401 and text.startswith(message)
        for url in (
            call.url + "/stream",
            f"{prefix}/telephony/twilio",
            f"{prefix}/telephony/exotel",
        ):
            assert turned_away(api, url) == (1008, message)


def test_12_without_a_recogniser_the_rest_still_works(open_call, recogniser, detector):
    def fail():
        raise ModelUnavailableError("could not download")

    recogniser.on_load, detector.p_synthetic = fail, 0.95
    call = open_call()

    update = call.play(robot())

    check_shape(update)
    assert update["language_analysis"]["transcript"] == ""
    assert update["language_analysis"]["asr_engine"] == "unavailable"
    assert (update["call_label"], update["model_uncertain"]) == ("UNCERTAIN", True)
    assert update["explainability"]["uncertainty_note"]
    assert update["voice_classification"] == "AI_GENERATED"
    assert call.say(DEMAND)["alert"]["triggered"]


def test_a_recogniser_that_breaks_is_reported_and_recovers(open_call, recogniser):
    call = open_call()
    recogniser.on_feed = lambda: 1 / 0
    broken = call.play(SILENCE)
    recogniser.on_feed, recogniser.lines = lambda: None, [DEMAND]

    assert (broken["language_analysis"]["asr_engine"], broken["call_label"]) == (
        "error",
        "UNCERTAIN",
    )
    assert call.play(SILENCE)["call_label"] == "FRAUD"


def test_case_11_speech_in_the_wrong_script_is_never_safe(open_call, recogniser):
    recogniser.lines = ["اپنا او ٹی پی ابھی بتائیں", Heard(readable=False, speech_seconds=2)]

    assert open_call("Hindi").play(SILENCE)["call_label"] != "SAFE"
    assert open_call("Telugu").play(SILENCE)["call_label"] == "UNCERTAIN"
    assert recogniser.languages == ["hi", "te"]


def test_a_chunk_may_change_the_language_without_losing_words(api, recogniser):
    call = LiveCall(api)
    call.play(SILENCE)
    recogniser.last_words, recogniser.lines = "good", ["morning"]

    update = call.play(SILENCE, language="Tamil")

    assert update["language_analysis"]["transcript"] == "good morning"
    assert recogniser.languages == ["en", "ta"]


def test_the_last_words_are_judged_when_the_call_ends(api, recogniser):
    call = LiveCall(api)
    assert call.play(SILENCE)["call_label"] == "SAFE"
    recogniser.last_words = DEMAND

    summary = call.end()

    assert (summary["final_call_label"], summary["alerts_triggered"]) == ("FRAUD", 1)
    assert summary["chunks_processed"] == 1


def test_text_loads_no_model_and_is_masked_and_advised_on_locally(open_call, recogniser, detector):
    loads = []
    recogniser.on_load = detector.on_load = lambda: loads.append(1)
    call = open_call("Hindi")

    alert = call.say("मैं बैंक से बोल रहा हूँ। आपका खाता बंद हो जाएगा। तुरंत अपना ओटीपी बताइए।")["alert"]
    heard = call.say("The OTP is 482913")["language_analysis"]

    assert alert["recommended_action"].isascii() and not alert["recommended_action_local"].isascii()
    assert heard["asr_engine"] == "client"
    assert heard["transcript"].startswith("The OTP is") and "4829" not in heard["transcript"]
    assert not loads


def test_a_call_belongs_to_its_key_and_an_admin_may_only_read_it(api):
    call = LiveCall(api)

    api.headers["x-api-key"] = OTHER_KEY
    assert [refusal(each) for each in answers(api, call.url)] == [GONE] * 4
    assert turned_away(api, call.url + "/stream") == (1008, GONE[1])
    api.headers["x-api-key"] = ADMIN_KEY
    assert [each.status_code for each in answers(api, call.url)] == [404, 200, 200, 404]
    del api.headers["x-api-key"]
    with api.websocket_connect(f"{call.url}/stream?api_key={KEY}") as socket:
        socket.send_json({"text": "hello"})
        assert socket.receive_json()["chunks_processed"] == 1


def test_a_call_of_which_nothing_was_heard_is_not_called_safe(api):
    assert LiveCall(api).end()["final_call_label"] == "UNCERTAIN"


def test_bad_requests_name_their_cause(api):
    call = LiveCall(api)

    assert refusal(api.post(START, json={"language": "French"}))[0] == 400
    assert refusal(api.post(START, json={"language": 5}))[0] == 422
    for limit in ("0", "101", "-1", "ten", "", "9" * 5000):
        status, message = refusal(api.get(call.url + "/alerts", params={"limit": limit}))
        assert (status, message) == (400, "limit must be a whole number from 1 to 100.")
    assert call.get("alerts", limit=100)["alerts"] == []
