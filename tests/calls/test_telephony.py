"""Twilio and Exotel streams, with alerts posted to a loopback webhook."""

import base64
import hashlib
import hmac
import json
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scamshield.api import call_alerts
from scamshield.audio.asr import Heard
from scamshield.channels import exotel, twilio
from scamshield.channels.frames import FrameError, MediaFrame
from tests.api.support import ADMIN_KEY, KEY
from tests.calls.support import DEMAND, SMALL_TALK, LiveCall, close_of, turned_away
from tests.outbox.support import eventually
from tests.voice.sounds import encode, tone

TWILIO, EXOTEL = "/v1/telephony/twilio", "/v1/telephony/exotel"
TOKEN = "twilio-test-token"
CONNECTED, STOP = {"event": "connected", "protocol": "Call", "version": "1.0.0"}, {"event": "stop"}


def twilio_start(encoding="audio/x-mulaw", tracks=("inbound",), **parameters):
    media_format = {"encoding": encoding, "sampleRate": 8000, "channels": 1}
    start = {
        "streamSid": "MZ1",
        "accountSid": "AC1",
        "callSid": "CA1",
        "tracks": tracks,
        "customParameters": parameters,
        "mediaFormat": media_format,
    }
    return {"event": "start", "sequenceNumber": "1", "streamSid": "MZ1", "start": start}


def exotel_start(**media_format):
    start = {
        "stream_sid": "s1",
        "call_sid": "c1",
        "account_sid": "a1",
        "from": "09000012345",
        "to": "08000012345",
        "custom_parameters": {},
        "media_format": media_format,
    }
    return {"event": "start", "sequence_number": 1, "stream_sid": "s1", "start": start}


def media(sound, size, **fields):
    parts = (
        base64.b64encode(sound[start : start + size]).decode()
        for start in range(0, len(sound), size)
    )
    return [
        {"event": "media", "media": {"chunk": str(n), "payload": part, **fields}}
        for n, part in enumerate(parts, 1)
    ]


def mulaw(seconds):
    return encode(tone(seconds), "mulaw", "pcm_mulaw", 8000)


def signed(url):
    return {
        "x-twilio-signature": base64.b64encode(
            hmac.new(TOKEN.encode(), url.encode(), hashlib.sha1).digest()
        ).decode()
    }


def stream(api, url, frames, **options):
    """Send the frames, and return how the server closed the socket."""
    with api.websocket_connect(url, **options) as socket:
        for frame in frames:
            socket.send_text(frame if isinstance(frame, str) else json.dumps(frame))
        return close_of(socket)


def event(receiver, name, **fields):
    wanted = {"event": name, **fields}.items()
    return eventually(
        lambda: [p.body for p in receiver.posts if wanted <= p.body.items() and p.status == 200]
    )[0]


@pytest.fixture
def api(make_api, receiver, recogniser):
    return make_api(
        call_webhook_url=receiver.url,
        callback_secret="s",
        twilio_auth_token=TOKEN,
        public_url="https://shield.example/",
    )


def test_a_signed_twilio_stream_alerts_the_webhook(api, receiver, recogniser):
    recogniser.lines = [SMALL_TALK, DEMAND]
    del api.headers["x-api-key"]
    caller, victim = media(mulaw(5), 160, track="inbound"), media(bytes(800), 160, track="outbound")
    key_press = {"event": "dtmf", "dtmf": {"track": "inbound_track", "digit": "4"}}
    frames = [CONNECTED, twilio_start(language="Hindi"), *victim, key_press, *caller, STOP]

    assert stream(api, TWILIO, frames, headers=signed("wss://shield.example" + TWILIO))[0] == 1000

    alert, summary = event(receiver, "call.alert"), event(receiver, "call.ended")["summary"]
    assert (alert["carrier"], alert["call_sid"], alert["stream_sid"]) == ("twilio", "CA1", "MZ1")
    assert alert["update"]["alert"]["triggered"] and alert["update"]["call_label"] == "FRAUD"
    assert alert["session_id"] == event(receiver, "call.started")["session_id"]
    assert (summary["language"], summary["session_status"], summary["chunks_processed"]) == (
        "Hindi",
        "ended",
        3,
    )
    assert all(post.headers["webhook-signature"] for post in receiver.posts)
    heard = np.concatenate(recogniser.chunks)
    assert len(heard) == pytest.approx(80_000, abs=50)
    assert np.std(heard - tone(5)[: len(heard)]) < 0.01
    url = f"/v1/session/{alert['session_id']}/summary"
    assert [api.get(url, headers={"x-api-key": key}).status_code for key in (KEY, ADMIN_KEY)] == [
        404,
        200,
    ]


def test_a_signature_must_be_for_the_public_url(api):
    del api.headers["x-api-key"]

    for url in (f"wss://shield.example:443{TWILIO}", f"wss://shield.example{TWILIO}/"):
        assert stream(api, TWILIO, [twilio_start(), STOP], headers=signed(url))[0] == 1000
    for headers in (
        signed(f"ws://testserver{TWILIO}"),
        signed("wss://shield.example/"),
        {"x-twilio-signature": ""},
    ):
        assert turned_away(api, TWILIO, headers=headers) == (1008, "Invalid Twilio signature")


def test_a_signature_counts_for_nothing_without_a_token(make_api):
    api = make_api()

    assert "CALL_WEBHOOK_URL" in turned_away(api, TWILIO)[1]
    del api.headers["x-api-key"]
    assert (
        turned_away(api, TWILIO, headers=signed(f"ws://testserver{TWILIO}"))[1] == "Missing API key"
    )


@pytest.mark.parametrize(
    ("query", "media_format", "codec", "rate"),
    [
        ("", {"encoding": "base64", "sample_rate": "8000", "bit_rate": "128kbps"}, "s16le", 8000),
        ("?sample-rate=24000", {}, "s16le", 24_000),
        ("", {"encoding": "audio/x-mulaw", "sampleRate": 16_000}, "mulaw", 16_000),
    ],
)
def test_exotel_is_heard_as_its_media_format_says(
    api, receiver, recogniser, query, media_format, codec, rate
):
    recogniser.last_words = DEMAND
    del api.headers["x-api-key"]
    basic = {"authorization": "Basic " + base64.b64encode(f"exotel:{KEY}".encode()).decode()}
    sound = media(encode(tone(3), codec, f"pcm_{codec}", rate), 3201)

    stream(
        api, EXOTEL + query, [CONNECTED, exotel_start(**media_format), *sound, STOP], headers=basic
    )

    heard = np.concatenate(recogniser.chunks)
    assert len(heard) == pytest.approx(48_000, abs=50)
    assert np.std(heard - tone(3)[: len(heard)]) < 0.01
    alert = event(receiver, "call.alert", carrier="exotel", call_sid="c1")
    assert (
        api.get(f"/v1/session/{alert['session_id']}/alerts", headers={"x-api-key": KEY}).json()[
            "total_alerts"
        ]
        == 1
    )
    assert not any(b"9000012345" in post.content for post in receiver.posts)


def test_a_stream_that_cannot_start_is_closed_and_reported(api, receiver, recogniser):
    for url, frames, cause in (
        (TWILIO, ["hello"], "not JSON"),
        (TWILIO, [twilio_start(encoding="audio/opus")], "encoding"),
        (TWILIO, [twilio_start(language="French")], "Unsupported language"),
        (TWILIO, [twilio_start(track="both")], "track"),
        (TWILIO, [CONNECTED] * 10, "no start event"),
        (EXOTEL, [exotel_start(encoding="opus")], "encoding"),
        (EXOTEL, [exotel_start(sample_rate="1")], "sample rate"),
        (EXOTEL, [" " * 300_000], "longer than"),
    ):
        code, reason = stream(api, url, frames)
        assert code == 1008 and cause in reason
        event(receiver, "call.problem", problem="refused", message=reason)
    LiveCall(api).play(tone(1))
    recogniser.overloaded = True
    assert stream(api, TWILIO, [twilio_start()])[0] == 1013


def test_a_bad_frame_is_reported_and_only_many_end_the_call(api, receiver, recogniser):
    bad = {"event": "media", "media": {"payload": "!"}}

    closed = stream(api, TWILIO, [twilio_start(), bad, *media(mulaw(1), 1600), *[bad] * 49])

    assert closed == (1008, "50 frames could not be read")
    assert "base64" in event(receiver, "call.problem", problem="bad_frame")["message"]
    assert event(receiver, "call.ended")["summary"]["elapsed_seconds"] == pytest.approx(1, abs=0.01)


def test_a_line_that_drops_is_heard_to_its_end(api, receiver, recogniser):
    recogniser.lines = [DEMAND]

    with api.websocket_connect(TWILIO) as socket:
        for frame in (twilio_start(tracks=["outbound"]), *media(mulaw(1), 1600, track="outbound")):
            socket.send_json(frame)
        socket.close()
        assert event(receiver, "call.ended")["summary"]["final_call_label"] == "FRAUD"


def test_falling_behind_or_going_deaf_is_reported(api, receiver, recogniser, clock):
    recogniser.on_feed, recogniser.lines = lambda: clock.advance(minutes=0.1), [Heard(failed=True)]

    stream(api, TWILIO, [twilio_start(), *media(mulaw(10), 8000), STOP])

    event(receiver, "call.problem", problem="behind")
    event(receiver, "call.problem", problem="no_recognition")
    assert [round(len(chunk) / 16_000) for chunk in recogniser.chunks] == [2, 2, 6]


def test_an_alert_is_sent_again_until_the_webhook_takes_it(api, receiver, recogniser, monkeypatch):
    monkeypatch.setattr(call_alerts, "RETRY_WAITS_SECONDS", (0.02,) * 5000)
    receiver.status, recogniser.lines = 503, [DEMAND]

    stream(api, TWILIO, [twilio_start(), *media(mulaw(2), 8000), STOP])
    eventually(lambda: any(post.body["event"] == "call.alert" for post in receiver.posts))
    receiver.status = 200
    event(receiver, "call.alert")

    ids = [
        post.headers["webhook-id"] for post in receiver.posts if post.body["event"] == "call.alert"
    ]
    assert len(ids) > 1 and len(set(ids)) == 1


def test_an_event_that_the_webhook_refuses_is_given_up_and_logged(api, receiver, caplog):
    receiver.status = 410

    stream(api, TWILIO, [twilio_start(), STOP])

    eventually(lambda: caplog.messages.count("delivery given up") == 2)
    assert sorted(post.body["event"] for post in receiver.posts) == ["call.ended", "call.started"]


def test_a_silent_webhook_holds_up_neither_the_call_nor_the_stop(
    api, receiver, monkeypatch, caplog
):
    monkeypatch.setattr(call_alerts, "MAX_PENDING", 1)
    monkeypatch.setattr(call_alerts, "_STOP_SECONDS", 0.01)
    receiver.gate.clear()

    assert stream(api, TWILIO, [twilio_start(), STOP])[0] == 1000

    assert "delivery given up" in caplog.messages


_NAMES = st.sampled_from(
    [
        "payload",
        "track",
        "tracks",
        "callSid",
        "media_format",
        "customParameters",
        "encoding",
        "sample_rate",
        "language",
    ]
)
_VALUES = st.recursive(
    st.none() | st.integers() | st.floats() | st.text(max_size=8),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(_NAMES, inner, max_size=4),
    max_leaves=6,
)


@settings(max_examples=100, derandomize=True, deadline=None, database=None)
@given(st.sampled_from(["start", "media", "mark"]), _VALUES, st.binary(min_size=1, max_size=50))
def test_any_frame_is_converted_or_refused(name, content, sound):
    for carrier in (twilio, exotel):
        with suppress(FrameError):
            carrier.read_frame(json.dumps({"event": name, name: content}))
        assert carrier.read_frame(json.dumps(media(sound, 50)[0])) == MediaFrame(sound)
