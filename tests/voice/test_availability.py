"""A model that is loading or broken, a full queue, and what `/health` says of them."""

import asyncio
import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

from scamshield.audio.speech import _silero
from scamshield.pretrained import ModelUnavailableError
from tests.api.support import HARMLESS, KEY
from tests.voice.sounds import tone, wav
from tests.voice.support import VOICE, VOICE_HEALTH, body, check, refusal, robot


def fail(error):
    raise error


def health(client):
    response = client.get(VOICE_HEALTH)
    assert response.status_code == 200
    return tuple(response.json()[name] for name in ("status", "model_loaded", "model_status"))


def assert_is_the_fallback(answer, doubt):
    assert (answer["classification"], answer["confidenceScore"]) == ("UNCERTAIN", 0.5)
    assert (answer["modelUncertain"], answer["doubt"], answer["p_synthetic"]) == (True, doubt, None)
    assert list(answer["forensic_metrics"].values()) == [50, 50, 50, 50]
    assert answer["recommendedAction"].startswith("Do not share OTP")
    assert "fallback" in answer["explanation"]


def test_health_is_public_and_the_model_loads_once_and_only_when_asked_for(make_api, scripted):
    loads = []
    scripted.on_load = lambda: loads.append(1)
    api = make_api()
    api.say(HARMLESS)
    assert not loads
    del api.headers["x-api-key"]

    assert [health(api), health(api)] == [("healthy", True, "ready")] * 2
    assert len(loads) == 1


@pytest.mark.parametrize("error", [ModelUnavailableError("/models is full"), OSError("/models")])
def test_scenario_2_a_model_that_cannot_load_gives_the_fallback(api, scripted, caplog, error):
    scripted.on_load = partial(fail, error)

    answer = check(api, wav(robot()))

    assert_is_the_fallback(answer, "model_failed")
    assert health(api) == ("degraded", False, "failed")
    assert "/models" not in str(answer) + api.get(VOICE_HEALTH).text
    assert any("/models" in getattr(record, "reason", "") for record in caplog.records)


def test_a_missing_speech_finder_gives_the_fallback(api, scripted, monkeypatch):
    _silero.cache_clear()
    monkeypatch.setattr("scamshield.audio.speech.find_spec", lambda _: None)

    assert_is_the_fallback(check(api, wav(tone(1))), "model_failed")
    assert health(api) == ("degraded", False, "failed")


def test_a_failed_load_is_tried_again_after_a_pause(api, scripted, monkeypatch):
    scripted.on_load = partial(fail, ModelUnavailableError("no network"))
    assert health(api)[2] == "failed"
    scripted.on_load = lambda: None
    assert health(api)[2] == "failed"

    monkeypatch.setattr("scamshield.voice.loading._RETRY_SECONDS", 0)

    assert health(api)[2] == "ready"


def test_a_model_that_fails_as_it_runs_gives_the_fallback(api, scripted):
    scripted.p_synthetic = float("nan")
    assert_is_the_fallback(check(api, wav(robot())), "model_failed")

    scripted.p_synthetic, scripted.on_score = 0.9, partial(fail, RuntimeError())
    assert_is_the_fallback(check(api, wav(robot())), "model_failed")


def test_a_request_during_the_download_gets_a_clear_answer(api, scripted, monkeypatch):
    downloaded = threading.Event()
    scripted.on_load = partial(downloaded.wait, 60)
    with monkeypatch.context() as patch:
        patch.setattr("scamshield.api.voice.CHECK_PATIENCE_SECONDS", 0)
        patch.setattr("scamshield.api.voice.HEALTH_PATIENCE_SECONDS", 0)

        answer, during = check(api, wav(robot())), health(api)
    downloaded.set()

    assert_is_the_fallback(answer, "model_loading")
    assert "still downloading" in answer["explanation"]
    assert during == ("degraded", False, "loading")
    assert check(api, wav(robot()))["classification"] == "AI_GENERATED"


def test_an_upload_that_the_queue_has_no_room_for_is_refused_and_the_rest_is_served(
    make_api, scripted, monkeypatch
):
    monkeypatch.setattr("scamshield.api.work_queue.PLACES", 2)
    api, speech, large = make_api(), wav(robot()), wav(tone(50))
    scoring, finish = threading.Event(), threading.Event()
    scripted.on_score = lambda: (scoring.set(), finish.wait(60))

    with ThreadPoolExecutor() as pool:
        first = pool.submit(check, api, speech)
        assert scoring.wait(60)
        refused = api.post(VOICE, json=body(large))
        small = api.post(VOICE, json={})
        meanwhile = health(api)[0], api.say(HARMLESS)["scam_detected"], first.done()
        finish.set()

    assert refusal(refused) == (503, "The queue of recordings is full. Try again shortly.")
    assert refused.headers["retry-after"]
    assert small.status_code == 422
    assert meanwhile == ("healthy", False, False)
    assert first.result()["classification"] == "AI_GENERATED"
    assert check(api, large)["audio_seconds"] == 50


def test_an_upload_that_stalls_is_given_up(api, monkeypatch):
    monkeypatch.setattr("scamshield.api.call_requests.UPLOAD_SECONDS", 0)
    headers = [(b"x-api-key", KEY.encode()), (b"content-type", b"application/json")]
    scope = {
        "type": "http",
        "method": "POST",
        "path": VOICE,
        "query_string": b"",
        "headers": headers,
    }
    sent = []

    async def send(message):
        sent.append(message)

    api.portal.call(api.app, scope, asyncio.Event().wait, send)

    assert sent[0]["status"] == 408


def test_the_server_starts_and_stops_while_a_download_hangs(start_server, tmp_path, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as silent_hub:
        monkeypatch.setenv("HF_ENDPOINT", f"http://127.0.0.1:{silent_hub.getsockname()[1]}")
        monkeypatch.setenv("HF_HUB_ETAG_TIMEOUT", "600")
        monkeypatch.setenv("NO_PROXY", "127.0.0.1")
        monkeypatch.setenv("HOME", str(tmp_path))
        monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
        monkeypatch.delenv("HF_HUB_OFFLINE", raising=False)
        server = start_server()

        assert health(server.http) == ("degraded", False, "loading")
        assert check(server.http, wav(tone(1)))["doubt"] == "no_speech"
        server.stop()
