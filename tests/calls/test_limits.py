"""Bad chunks, overload and the stated limits."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from scamshield.api import call_stream, calls
from scamshield.calls import models, pipeline, service
from tests.calls.support import DEMAND, SILENCE, START, LiveCall, audio, close_of, turned_away
from tests.outbox.support import eventually
from tests.voice.sounds import wav
from tests.voice.support import refusal

BAD_CHUNKS = [
    ({}, 422, "either audioBase64 or text"),
    ([], 422, "JSON object"),
    ({"text": " "}, 422, "at least 1 character"),
    ({"text": "a" * 5001}, 422, "at most 5000"),
    ({"text": 5}, 422, "valid string"),
    ({"text": "hello"} | audio(SILENCE), 422, "not both"),
    ({"audioFormat": "mp3", "audioBase64": "AAAA"}, 422, "Too small"),
    ({"text": "hello", "language": "French"}, 400, "Unsupported language"),
    (audio(SILENCE, "midi"), 400, "Unsupported audio format"),
    ({"audioBase64": "!" * 200}, 400, "not base64"),
    (audio(b"%PDF" + bytes(200), "mp3"), 400, "PDF"),
    (audio(wav(np.zeros(125 * 2000), 2000)), 400, "longer than 120 seconds"),
]


def test_a_bad_chunk_gets_an_error_and_the_call_stays_open(open_call, recogniser):
    call = open_call()
    before = call.say(DEMAND)

    for body, status, cause in BAD_CHUNKS:
        error = call.send(body)
        assert error["status"] == "error" and cause in str(error), error
        if call.socket:
            assert (error["message"] == "Invalid chunk payload") == (status == 422)
            assert isinstance(error["details"], list)
        else:
            assert call.post(body).status_code == status

    after = call.play(SILENCE)
    assert (after["chunks_processed"], after["call_label"]) == (2, before["call_label"])


def test_a_socket_survives_what_is_not_json(api):
    with api.websocket_connect(LiveCall(api).url + "/stream") as socket:
        for message in (b"", b"{", b"\xff\xfe\xfd", b"[" * 100_000, b'{"text": "\\ud800"}'):
            socket.send_bytes(message)
            assert socket.receive_json()["message"] == "Invalid chunk payload"
        socket.send_bytes(b'{"text": "a\\u0000b"}')
        assert socket.receive_json()["chunks_processed"] == 1


def test_overload_refuses_new_calls_and_keeps_the_running_ones(api, recogniser):
    call = LiveCall(api)
    assert not call.play(SILENCE)["overloaded"]
    recogniser.overloaded = True

    response = api.post(START, json={})

    assert response.status_code == 503 and "overloaded" in response.json()["message"]
    assert response.headers["retry-after"]
    assert call.play(SILENCE)["overloaded"]
    recogniser.overloaded = False
    LiveCall(api)


def test_a_call_holds_its_place_until_it_ends_or_expires(make_api, clock):
    api = make_api(max_calls=2)
    first, _ = LiveCall(api), LiveCall(api)

    status, message = refusal(api.post(START, json={}))

    assert status == 503 and "2 open calls" in message
    first.end()
    LiveCall(api)
    clock.advance(minutes=31)
    assert LiveCall(api).id != LiveCall(api).id


def test_racing_chunks_all_land_and_a_backlog_is_refused(api, recogniser, monkeypatch):
    monkeypatch.setattr(service, "MAX_WAITING_CHUNKS", 3)
    call, gate = LiveCall(api), threading.Event()
    recogniser.on_feed = gate.wait

    with ThreadPoolExecutor(4) as pool:
        posts = [pool.submit(call.post, audio(SILENCE)) for _ in range(4)]
        try:
            (refused,) = eventually(lambda: [post for post in posts if post.done()])
            assert LiveCall(api).say("hello")["chunks_processed"] == 1
        finally:
            gate.set()

    assert refusal(refused.result())[0] == 503
    posts.remove(refused)
    assert sorted(post.result().json()["chunks_processed"] for post in posts) == [1, 2, 3]


def test_a_download_holds_up_no_call_and_a_failed_one_is_tried_again(
    make_api, recogniser, monkeypatch
):
    monkeypatch.setattr(calls, "PATIENCE_SECONDS", 0)
    monkeypatch.setattr(models, "RETRY_SECONDS", 0)
    gate = threading.Event()
    attempts = iter([lambda: gate.wait() / 0, lambda: None])
    recogniser.on_load = lambda: next(attempts)()
    call = LiveCall(make_api())

    assert call.play(SILENCE)["language_analysis"]["asr_engine"] == "unavailable"
    gate.set()
    eventually(lambda: call.play(SILENCE)["language_analysis"]["asr_engine"] == "scripted")


def test_only_the_latest_alerts_are_kept(api, monkeypatch, clock):
    monkeypatch.setattr(pipeline, "MAX_ALERTS", 2)
    call = LiveCall(api)
    for _ in range(4):
        assert call.say(DEMAND)["alert"]["triggered"]
        clock.advance(minutes=10)

    history = call.get("alerts")

    assert history["total_alerts"] == 4
    assert [alert["elapsed_seconds"] for alert in history["alerts"]] == [1200, 1800]
    assert call.get("summary")["first_alert_seconds"] < 60


def test_sockets_are_limited_in_number_size_and_idleness(api, monkeypatch):
    monkeypatch.setattr(call_stream, "MAX_SOCKETS_PER_CALL", 1)
    monkeypatch.setattr(call_stream, "MAX_BODY_BYTES", 100)
    call = LiveCall(api, over_socket=True)
    call.say("hello")

    assert turned_away(api, call.url + "/stream")[0] == 1013
    call.socket.send_text("a" * 101)
    assert close_of(call.socket)[0] == 1009
    call.close()
    monkeypatch.setattr(call_stream, "ACTIVE_SECONDS", 0)
    assert turned_away(api, call.url + "/stream") == (1008, "Nothing arrived for 0 seconds")
    assert call.get("summary")["session_status"] == "active"


def test_sockets_and_requests_share_a_rate_limit(make_api, monkeypatch):
    monkeypatch.setattr(calls, "LIMITS", "2/hour")
    api = make_api()
    call = LiveCall(api)

    assert turned_away(api, call.url + "/stream", headers={"x-api-key": "wrong"})[0] == 1008
    assert turned_away(api, call.url + "/stream")[0] == 1013
    assert refusal(api.get(call.url + "/summary"))[0] == 429


@pytest.mark.parametrize("over_socket", [False, True])
def test_a_fault_is_reported_without_its_cause(api, monkeypatch, over_socket):
    monkeypatch.setattr(pipeline, "assess", lambda *_: {}["private"])
    call = LiveCall(api, over_socket=over_socket)

    if over_socket:
        call.socket.send_json({"text": "hello"})
        code, message = close_of(call.socket)
    else:
        code, message = refusal(call.post({"text": "hello"}))

    assert code == (1011 if over_socket else 500) and "private" not in message
    call.close()
