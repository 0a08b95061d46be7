"""Every format is read, and what is broken or hostile is refused with its cause."""

import io
import socket
import struct
from contextlib import closing

import av
import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from benchmarks.voice_memory import false_index, silent_flac
from scamshield.audio import decode_blocks
from tests.voice.sounds import RATE, encode, tone, wav
from tests.voice.support import VOICE, body, check, refusal, robot, run_tool, unreadable

pytestmark = pytest.mark.usefixtures("scripted")

FORMATS = {
    "mp3": ("mp3", "mp3", "libmp3lame", 44100, "stereo"),
    "wav": ("wav", "wav", "pcm_s16le", 22050),
    "24-bit surround wav": ("wav", "wav", "pcm_s24le", 48000, "5.1"),
    "float wav": ("wav", "wav", "pcm_f32le", 96000),
    "mu-law wav": ("wav", "wav", "pcm_mulaw", 8000),
    "bare mu-law": ("mulaw", "mulaw", "pcm_mulaw", 8000),
    "bare A-law": ("alaw", "alaw", "pcm_alaw", 8000),
    "flac": ("flac", "flac", "flac", 48000, "stereo"),
    "ogg vorbis": ("ogg", "ogg", "vorbis", 44100, "stereo"),
    "WhatsApp voice note": ("opus", "ogg", "libopus", 16000),
    "m4a": ("m4a", "ipod", "aac", 44100),
    "lossless m4a": ("m4a", "ipod", "alac"),
    "mp4": ("mp4", "mp4", "aac", 48000, "stereo"),
    "bare aac": ("m4a", "adts", "aac"),
    "webm": ("webm", "webm", "libopus", 48000),
}
SEEDS = [encode(tone(0.3), *encoding) for _, *encoding in FORMATS.values()]


def assert_is_the_robot(api, answer):
    plain = check(api, wav(robot()))
    pitches = [each["measurements"][0]["value"] for each in (answer, plain)]
    assert answer["audio_seconds"] == pytest.approx(plain["audio_seconds"], abs=0.15)
    assert answer["speech_seconds"] == pytest.approx(plain["speech_seconds"], abs=0.5)
    assert pitches[0] == pytest.approx(pitches[1], abs=1)


def video(*, with_sound: bool) -> bytes:
    file = io.BytesIO()
    with av.open(file, "w", "mp4") as output:
        picture = output.add_stream("mpeg4", 1, width=64, height=64)
        sound = output.add_stream("aac", RATE, layout="mono") if with_sound else None
        output.mux([*picture.encode(av.VideoFrame(64, 64, "yuv420p")), *picture.encode(None)])
        if sound:
            frame = av.AudioFrame.from_ndarray(robot()[None], "flt", "mono")
            frame.sample_rate, frame.pts = RATE, 0
            output.mux([*sound.encode(frame), *sound.encode(None)])
    return file.getvalue()


@pytest.mark.parametrize("name", FORMATS)
def test_speech_survives_each_format(api, name):
    label, *encoding = FORMATS[name]

    assert_is_the_robot(api, check(api, encode(robot(), *encoding), label))


def test_amr_from_a_phone_keeps_its_pauses(api):
    with_pause = np.concatenate([robot(), np.zeros(10 * RATE)])
    amr = run_tool("sox", *["-t", "wav", "-", "-C", "7", "-t", "amr-nb", "-"], feed=wav(with_pause))

    answer = check(api, amr, "amr")

    assert answer["audio_seconds"] == pytest.approx(len(with_pause) / RATE, abs=0.1)
    assert answer["speech_seconds"] > 4


def test_the_sound_of_a_video_is_read(api):
    assert_is_the_robot(api, check(api, video(with_sound=True), "mp4"))
    assert "no audio track" in unreadable(api, video(with_sound=False), "mp4")


@pytest.mark.parametrize("label", ["mp3", "m4a", "mulaw"])
def test_the_content_outranks_a_wrong_label(api, label):
    assert check(api, wav(robot()), label) == check(api, wav(robot()))


@pytest.mark.parametrize("signs", [(1, -1), (0, 1), (1,) * 11], ids=["opposed", "one side", "11"])
def test_any_arrangement_of_channels_is_heard(api, signs):
    assert_is_the_robot(api, check(api, wav(np.outer(robot(), signs))))


def test_floats_out_of_range_or_not_numbers_are_tamed(api):
    samples = robot() * 32768
    samples[[0, 5, 9]] = np.nan, np.inf, -np.inf

    assert_is_the_robot(api, check(api, encode(samples, "wav", "pcm_f32le")))


def test_joined_recordings_may_change_their_rate(api):
    parts = [encode(tone(1), "mp3", "libmp3lame", *each) for each in ((44100, "stereo"), (8000,))]

    assert check(api, b"".join(parts), "mp3")["audio_seconds"] == pytest.approx(2, abs=0.3)


def test_case_10_only_the_first_piece_of_a_browser_recording_can_be_read_alone(api):
    recording = encode(tone(6), "webm", "libopus", 48000, live="1")
    third = len(recording) // 3

    assert check(api, recording[:third], "webm")["audio_seconds"] == pytest.approx(2, abs=0.3)
    for piece in (recording[third:-third], recording[-third:]):
        assert "later piece of a recording" in unreadable(api, piece, "webm")


def test_decoding_stops_at_the_limit_and_says_so(api):
    answer = check(api, silent_flac(20_000, rate=8000, layout="mono"), "flac")

    assert answer["audio_seconds"] == 120
    assert "Only the first 120 s" in answer["explanation"]


def test_a_recording_past_the_limit_can_be_read_in_blocks():
    with closing(decode_blocks(wav(tone(65), 8000))) as blocks:
        lengths = [len(block) for block in blocks]

    assert (sum(lengths), max(lengths)) == (130 * RATE, RATE)


def ruined(recording: bytes) -> bytes:
    start, end = recording.index(b"mdat") + 4, recording.index(b"moov") - 4
    return recording[:start] + b"\x55" * (end - start) + recording[end:]


BROKEN = {
    "does not begin like": b"Dear customer, this is no recording. " * 9,
    "header is damaged": encode(tone(1), "ipod", "aac")[:2000],
    "aac data is damaged": ruined(encode(tone(1), "ipod", "aac")),
    "rate of 1 Hz": wav(tone(1), 1),
    "has 40 channels": wav(np.zeros((800, 40))),
    "codec (ac3) is not supported": encode(tone(1), "matroska", "ac3", 48000),
    "still base64": body(wav(tone(0.1)))["audioBase64"].encode(),
    "a picture": b"\x89PNG\r\n\x1a\n",
    "no sound that can be read": false_index(packets=5_000_000, tracks=1),
    "almost no sound": false_index(packets=100_000, tracks=1),
}


@pytest.mark.parametrize("cause", BROKEN)
def test_broken_audio_gets_400_with_the_cause(api, cause):
    assert cause in unreadable(api, BROKEN[cause])


def test_a_format_that_ffmpeg_knows_but_we_do_not_allow_is_refused(api):
    assert "does not begin like" in unreadable(api, encode(tone(1), "avi", "pcm_s16le"))


@pytest.mark.parametrize(
    "template",
    [
        "ffconcat version 1.0\nfile {name}\n",
        "ffconcat version 1.0\nfile {url}\n",
        "#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXTINF:2,\nfile://{path}\n#EXT-X-ENDLIST\n",
        "#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXTINF:2,\n{url}\n#EXT-X-ENDLIST\n",
    ],
)
def test_a_playlist_opens_neither_a_file_nor_a_url(api, tmp_path, monkeypatch, template):
    path = tmp_path / "private.mp3"
    path.write_bytes(encode(tone(2), "mp3", "libmp3lame"))
    monkeypatch.chdir(tmp_path)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        url = f"http://127.0.0.1:{listener.getsockname()[1]}/private.mp3"

        message = unreadable(api, template.format(name=path.name, path=path, url=url).encode())

        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()
    assert "playlists are not followed" in message


seeded = settings(
    derandomize=True,
    deadline=None,
    max_examples=200,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
numbers = st.sampled_from([0, 1, 255, 2**16 - 1, 2**31 - 1, 2**32 - 1]) | st.integers(0, 2**32 - 1)
patches = st.tuples(st.integers(-900, 400), st.sampled_from(["<I", ">I"]), numbers)


@seeded
@given(st.integers(0, len(SEEDS) - 1), st.lists(patches, max_size=4), st.none() | st.floats(0, 1))
def test_a_damaged_file_is_read_or_refused_and_never_a_fault(api, seed, changes, kept):
    recording = bytearray(SEEDS[seed])
    for offset, order, number in changes:
        struct.pack_into(order, recording, offset % (len(recording) - 4), number)
    if kept is not None:
        del recording[max(100, int(len(recording) * kept)) :]

    response = api.post(VOICE, json=body(recording))

    if response.status_code != 200:
        status, message = refusal(response)
        assert (status, message.startswith("The audio cannot be decoded: ")) == (400, True)


@seeded
@given(
    st.text("AZaz09+/-_= \n!,", min_size=90, max_size=140), st.sampled_from(["", "data:;base64,"])
)
def test_any_base64_text_is_read_or_refused_and_never_a_fault(api, text, prefix):
    response = api.post(VOICE, json=body(b"", "mulaw", audioBase64=prefix + text))

    assert response.status_code in (200, 400, 422)
