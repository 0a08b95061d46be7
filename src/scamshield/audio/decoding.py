"""Turn a recording in any supported format into 16 kHz mono samples."""

import io
from collections.abc import Generator, Iterator
from contextlib import closing
from itertools import chain, groupby
from typing import BinaryIO

import av
import numpy as np
from av.container import InputContainer

from scamshield.audio.containers import check_codec, open_container
from scamshield.audio.types import MAX_SECONDS, SAMPLE_RATE, AudioError, Samples

# Below this no speech survives, and resampling would multiply a frame's size without bound.
_RATES_HZ = range(2_000, 384_001)
_MAX_CHANNELS = 32
# Opus, the finest-grained codec, makes 400 packets a second. Far more is only a way to waste time.
_MAX_PACKETS_PER_SECOND = 1_000
_SPARE_PACKETS = 2_000
_LOUDEST = 2.0**31
# The rate, and the frame types for comfort noise and for no data (RFC 4867).
_AMR_PAUSES = {"amrnb": (8_000, (8, 15)), "amrwb": (16_000, (9, 15))}


def decode(
    recording: bytes | BinaryIO, *, label: str | None = None, max_seconds: float = MAX_SECONDS
) -> Samples:
    """Return the first `max_seconds` of a recording. Raises `AudioError` with the cause.

    The content decides the format. `label` matters only as `mulaw`, `ulaw` or `alaw`, which
    mean 8 kHz telephone audio with no header.
    """
    room = round(max_seconds * SAMPLE_RATE)
    kept = []
    with closing(decode_blocks(recording, label=label)) as blocks:
        for block in blocks:
            kept.append(block[:room])
            room -= len(block)
            if room <= 0:
                break
    samples = np.concatenate(kept)
    # Some programs write floating-point files on the scale of 16-bit integers.
    samples /= max(float(np.abs(samples).max()), 1.0)
    return samples


def decode_blocks(
    recording: bytes | BinaryIO, *, label: str | None = None
) -> Generator[Samples, None, None]:
    """Yield a recording of any length as it is decoded, in at least one block."""
    file = io.BytesIO(recording) if isinstance(recording, bytes) else recording
    is_empty = True
    with open_container(file, label) as container:
        # Joined recordings can change their rate or channels part-way.
        for (_, channels, rate), frames in groupby(_frames(container), _shape):
            _check_shape(channels, rate)
            for block in _resample(frames, channels):
                is_empty = False
                yield block
    if is_empty:
        raise AudioError("it has a header but no sound that can be read")


def _frames(container: InputContainer) -> Iterator[av.AudioFrame]:
    """Decode the first audio track, passing over damage as a player would."""
    if not container.streams.audio:
        raise AudioError("it has no audio track")
    stream = container.streams.audio[0]
    check_codec(stream.codec_context.name if stream.codec_context else None)
    stream.codec_context.thread_count = 1
    seconds, damaged, count = 0.0, 0, 0
    try:
        for count, packet in enumerate(container.demux(stream), 1):
            if count > _SPARE_PACKETS + seconds * _MAX_PACKETS_PER_SECOND:
                raise AudioError("its packets hold almost no sound")
            try:
                frames = packet.decode()
            except av.FFmpegError:
                frames = _amr_pause(stream.codec_context.name, bytes(packet))
                damaged += not frames
            for frame in frames:
                seconds += frame.samples / max(frame.sample_rate, 1)
                yield frame
    except (av.FFmpegError, IndexError):
        # What came before a break is still sound. PyAV gives IndexError if a new track appears.
        damaged += 1
    if damaged and (not seconds or damaged > count / 2):
        raise AudioError(f"its {stream.codec_context.codec.canonical_name} data is damaged")


def _amr_pause(codec: str, packet: bytes) -> list[av.AudioFrame]:
    """Return 20 ms of silence for the frames that phones send in a pause, which FFmpeg refuses."""
    rate, pause_types = _AMR_PAUSES.get(codec, (0, ()))
    if not packet or (packet[0] >> 3) & 15 not in pause_types:
        return []
    frame = av.AudioFrame.from_ndarray(np.zeros((1, rate // 50), np.float32), "fltp", "mono")
    frame.sample_rate = rate
    return [frame]


def _shape(frame: av.AudioFrame) -> tuple[str, int, int]:
    return f"{frame.format.name} {frame.layout.name}", frame.layout.nb_channels, frame.sample_rate


def _check_shape(channels: int, rate: int) -> None:
    if rate not in _RATES_HZ:
        limits = f"{_RATES_HZ[0]} to {_RATES_HZ[-1]} Hz"
        raise AudioError(f"its sample rate of {rate} Hz is outside {limits}")
    if channels > _MAX_CHANNELS:
        raise AudioError(f"it has {channels} channels, and the limit is {_MAX_CHANNELS}")


def _resample(frames: Iterator[av.AudioFrame], channels: int) -> Iterator[Samples]:
    resampler = av.AudioResampler(format="flt", rate=SAMPLE_RATE, frame_size=SAMPLE_RATE)
    try:
        for frame in chain(frames, [None]):
            if frame is not None:
                frame.pts = None
            for block in resampler.resample(frame):
                yield _mix(np.asarray(block.to_ndarray(), np.float32).reshape(-1, channels))
    except av.FFmpegError as error:
        raise AudioError(f"its samples cannot be converted ({error.strerror})") from error


def _mix(block: Samples) -> Samples:
    """Average the channels, unless they cancel out, as they do from a miswired microphone."""
    channels = block.T.copy()
    # Written so that it catches NaN too.
    channels[~(np.abs(channels) <= _LOUDEST)] = 0
    mixed: Samples = channels.mean(axis=0)
    powers = np.square(channels).mean(axis=1)
    if np.square(mixed).mean() * len(channels) < 0.1 * powers.mean():
        mixed[:] = channels[np.argmax(powers >= powers.max() / 2)]
    return mixed
