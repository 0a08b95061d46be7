"""Case 10: a recording cut into byte ranges, of which only the first has a header."""

from contextlib import suppress
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scamshield.audio import AudioError, decode
from scamshield.calls.chunks import ChunkDecoder
from tests.calls.support import SILENCE, LiveCall, audio
from tests.voice.sounds import encode, music

# As Chrome, Firefox and Safari lay their recordings out.
FORMATS = {
    "webm": ("libopus", {"live": "1", "cluster_time_limit": "1500"}),
    "ogg": ("libopus", {"page_duration": "250000"}),
    "mp4": ("aac", {"movflags": "empty_moov+default_base_moof", "frag_duration": "500000"}),
}
quick = settings(max_examples=15, derandomize=True, deadline=None, database=None)


@cache
def recording(label: str, seconds: float = 6) -> bytes:
    codec, options = FORMATS[label]
    return encode(music(seconds), label, codec, 48_000, **options)


def pieces(label: str, count: int) -> list[bytes]:
    content = recording(label)
    size = -(-len(content) // count)
    return [content[start : start + size] for start in range(0, len(content), size)]


def test_all_six_seconds_are_analysed(open_call, recogniser):
    for label in FORMATS:
        recogniser.chunks.clear()
        call = open_call()

        updates = [call.play(piece, label) for piece in pieces(label, 3)]

        whole, joined = decode(recording(label)), np.concatenate(recogniser.chunks)
        assert len(joined) == len(whole)
        assert np.std(joined - whole) < 0.05 * np.std(whole)
        assert updates[-1]["elapsed_seconds"] == pytest.approx(6, abs=0.1)


@pytest.mark.parametrize("label", FORMATS)
def test_a_piece_without_its_header_is_refused(api, recogniser, label):
    response = LiveCall(api).post(audio(pieces(label, 3)[1], label))

    assert response.status_code == 400
    assert not recogniser.chunks


@pytest.mark.parametrize("label", FORMATS)
def test_other_chunks_in_between_do_not_disturb_a_recording(api, recogniser, label):
    call = LiveCall(api)
    first, *rest = pieces(label, 3)
    call.play(first, label)

    assert "does not continue" in call.send(audio(b"\x00\x00\x00\x09junk" * 4000, label))["message"]
    call.play(SILENCE)
    for piece in rest:
        call.play(piece, label)

    assert recogniser.seconds == pytest.approx(8, abs=0.1)


@pytest.mark.parametrize("label", FORMATS)
def test_a_recording_is_picked_up_after_a_lost_piece(api, recogniser, label):
    call = LiveCall(api)
    first, _, last = pieces(label, 3)

    call.play(first, label)
    call.play(last, label)

    assert len(recogniser.chunks[1]) > 16_000


def test_a_header_alone_is_reported_and_kept(api, recogniser):
    call, content = LiveCall(api), recording("mp4")
    split = content.index(b"moof") - 4

    assert "no sound yet" in call.send(audio(content[:split], "mp4"))["message"]
    assert call.play(content[split:], "mp4")["elapsed_seconds"] == pytest.approx(6, abs=0.1)


def test_a_whole_file_with_parts_that_no_browser_writes_is_still_read(api, recogniser):
    chapters = b"\x10C\xa7p\x80"

    update = LiveCall(api).play(recording("webm", 2) + chapters, "webm")

    assert update["elapsed_seconds"] == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize(
    ("piece", "cause"),
    [
        (b"\xa3\x10\x20\x00\x00" + bytes(100), "declares a packet"),
        (b"\x16T\xaek\xe4" + bytes(100), "out of place"),
        (b"\xec\x80" * 60_000, "more than 50000 packets"),
    ],
    ids=["huge packet", "second header", "endless padding"],
)
def test_a_piece_cannot_make_a_call_hold_or_do_more_without_bound(api, recogniser, piece, cause):
    call = LiveCall(api)
    call.play(recording("webm", 2), "webm")

    assert cause in call.send(audio(piece, "webm"))["message"]


def test_whole_files_may_follow_one_another(api, recogniser):
    call = LiveCall(api)
    formats = [
        ("webm", "libopus"),
        ("webm", "libopus"),
        ("mp3", "libmp3lame"),
        ("ogg", "libopus"),
        ("ogg", "flac"),
        ("mp4", "aac"),
        ("flac", "flac"),
    ]

    for muxer, codec in formats:
        call.play(encode(music(1), muxer, codec), muxer)

    assert [len(chunk) / 16_000 for chunk in recogniser.chunks] == pytest.approx([1] * 7, abs=0.1)


@quick
@given(st.sampled_from(list(FORMATS)), st.sets(st.floats(0.5, 1), max_size=6))
def test_no_cut_loses_or_repeats_a_sample(label, places):
    content, decoder = recording(label, 2), ChunkDecoder()
    cuts = sorted({0, len(content), *(int(place * len(content)) for place in places)})

    lengths = [len(decoder.decode(content[a:b], label)) for a, b in pairwise(cuts)]

    assert sum(lengths) == pytest.approx(len(decode(content)), abs=len(lengths))


@settings(quick, max_examples=90)
@given(
    st.sampled_from(list(FORMATS)),
    st.integers(0, 1500),
    st.binary(max_size=40),
    st.integers(1, 3000),
)
def test_damage_gives_sound_or_an_audio_error(label, place, damage, split):
    content, decoder = recording(label, 0.5), ChunkDecoder()
    content = content[:place] + damage + content[place + len(damage) :]

    for piece in (content[:split], content[split:], damage):
        with suppress(AudioError):
            assert np.isfinite(decoder.decode(piece, label)).all()
