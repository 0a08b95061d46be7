"""What a call leaves behind, in memory, on disk and in the log."""

import json
import weakref
from datetime import UTC, datetime
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.sync.client import connect

from scamshield.calls import service
from scamshield.calls.models import Models
from scamshield.calls.pipeline import Pipeline
from scamshield.calls.state import Call
from tests.api.support import KEY
from tests.calls.support import FRAUD, PREFIXES, SILENCE, SMALL_TALK, LiveCall, cut
from tests.outbox.support import eventually
from tests.voice.sounds import wav
from tests.voice.support import robot

WRITE_COUNTS = Path("/proc/self/io")


def bytes_written():
    return int(WRITE_COUNTS.read_text().partition("wchar:")[2].split()[0])


def test_the_policy_states_the_lifetimes_and_what_leaves(make_api):
    api = make_api()
    policy, again = (api.get(f"{prefix}/privacy/retention-policy").json() for prefix in PREFIXES)
    sending = (
        make_api(asr_base_url="http://127.0.0.1:9/v1").get("/v1/privacy/retention-policy").json()
    )

    assert policy == again
    assert policy["raw_audio_storage"] == "not_persisted"
    assert policy["active_session_retention_seconds"] == 1800
    assert policy["ended_session_retention_seconds"] == 300
    assert {"max_risk_score", "recent_masked_words"} <= set(policy["stored_derived_fields"])
    assert (policy["audio_leaves_server"], sending["audio_leaves_server"]) == (False, True)
    assert "transcription service" in sending["notes"][-1]


@pytest.mark.parametrize("how", ["ends", "expires"])
def test_a_call_lets_go_of_its_audio(make_api, recogniser, clock, monkeypatch, how):
    pipelines = weakref.WeakSet()

    def watched(models):
        pipelines.add(pipeline := Pipeline(models))
        return pipeline

    monkeypatch.setattr(service, "Pipeline", watched)
    monkeypatch.setattr(service, "PURGE_SECONDS", 0.01)
    call = LiveCall(make_api())
    call.play(SILENCE)
    assert len(pipelines) == 1

    call.end() if how == "ends" else clock.advance(minutes=31)

    eventually(lambda: not pipelines)


@pytest.mark.skipif(not WRITE_COUNTS.exists(), reason="counts writes through Linux's /proc")
def test_no_audio_reaches_the_disk(open_call, real_models, tmp_path):
    call, recording = open_call(), wav(cut(robot(), 3.5)[0])
    # A first chunk loads code, which Python may cache on disk.
    call.play(SILENCE)
    # The count takes in any file, anywhere, even one that is deleted again.
    before = bytes_written()

    assert call.play(recording)["language_analysis"]["transcript"]
    call.end()

    assert bytes_written() - before < len(recording) / 20
    (tmp_path / "control.wav").write_bytes(recording)
    assert bytes_written() - before >= len(recording)


def test_no_key_word_or_call_id_reaches_the_log(start_server):
    server = start_server(LOG_LEVEL="debug")
    call = LiveCall(server.http)
    url = f"ws://127.0.0.1:{server.port}{call.url}/stream?api_key="

    with connect(url + KEY, additional_headers={"x-api-key": KEY}, proxy=None) as socket:
        socket.send(json.dumps({"text": "Your account is blocked"}))
        assert json.loads(socket.recv())["status"] == "success"
    with (
        connect(url + "mistyped-secret", proxy=None) as socket,
        pytest.raises(ConnectionClosed, match="Invalid API key"),
    ):
        socket.recv()
    with pytest.raises(InvalidStatus):
        connect(url.replace("/stream", "/nowhere") + KEY, proxy=None).close()
    call.end()
    server.stop()

    assert '"route": "stream_call"' in server.log
    for secret in (KEY, "mistyped-secret", "blocked", call.id):
        assert secret not in server.log + server.notices


@settings(max_examples=12, derandomize=True, deadline=None, database=None)
@given(
    st.lists(
        st.sampled_from([*FRAUD, SMALL_TALK, "the OTP is 482913"]) | st.text(max_size=30),
        max_size=8,
    )
)
def test_a_call_goes_on_from_its_json_on_any_worker(turns):
    now, models = datetime(2026, 3, 1, tzinfo=UTC), Models()
    call, pipeline = (
        Call(session_id="s", owner="o", language="English", started_at=now),
        Pipeline(models),
    )

    for turn in turns:
        elsewhere = Pipeline(models).feed(Call.from_json(call.to_json()), turn, now)
        here = pipeline.feed(call, turn, now)
        assert elsewhere == here
        call = here.call
        assert b"482913" not in call.to_json()

    assert b"lunch" not in pipeline.finish(call, now)[0].to_json()
