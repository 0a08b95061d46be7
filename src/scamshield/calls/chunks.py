"""Decode a call's chunks: whole files, or pieces of a recording whose header came only once."""

from dataclasses import dataclass, replace

import numpy as np

from scamshield.audio import MAX_SECONDS, SAMPLE_RATE, AudioError, Samples, decode
from scamshield.calls.framing import Framing, Role, framing_of

MAX_HEADER_BYTES = 64 << 10
MAX_PACKET_BYTES = 1 << 20

# Opus needs 80 ms to settle (RFC 7845), and a browser's packets hold 20 ms or more.
_RUN_UP_PACKETS = 5
_RUN_UP_BYTES = 2_000
# Two minutes of the shortest Opus packets.
_MAX_PARTS = 50_000
_OTHER_FILES = (b"RIFF", b"fLaC", b"ID3\x03", b"ID3\x04", b"#!AMR")
_SILENCE: Samples = np.zeros(0, np.float32)


@dataclass(frozen=True, slots=True)
class _Recording:
    """What the next piece needs: the header, the latest packets and the start of another."""

    framing: Framing
    label: str | None
    header: bytes = b""
    run_up: tuple[bytes, ...] = ()
    unfinished: bytes = b""


class ChunkDecoder:
    """Follows one call. A chunk that is refused leaves it ready for the right one."""

    def __init__(self) -> None:
        self._recording: _Recording | None = None

    def decode(self, chunk: bytes, label: str | None = None) -> Samples:
        """Return the sound that this chunk adds. Raises `AudioError` with the cause."""
        if framing := framing_of(chunk):
            return self._begin(_Recording(framing, label), chunk)
        recording = self._recording
        is_file = chunk.startswith(_OTHER_FILES) or chunk[4:8] == b"ftyp"
        if recording is None or is_file or label not in (None, recording.label):
            return _within_limit(_decode(chunk, label))
        try:
            self._recording, samples = _advance(recording, chunk)
        except AudioError:
            # If a piece was lost, the recording can be picked up at its next landmark.
            framing = recording.framing
            found = chunk.find(framing.marker, framing.marker_offset)
            if found < 0:
                raise
            resumed = replace(recording, run_up=(), unfinished=b"")
            self._recording, samples = _advance(resumed, chunk[found - framing.marker_offset :])
        return samples

    def _begin(self, recording: _Recording, chunk: bytes) -> Samples:
        try:
            recording, samples = _advance(recording, chunk)
        except AudioError:
            # A whole file may hold more than a browser writes, and FFmpeg names a fault better.
            samples = _within_limit(_decode(chunk, recording.label))
            self._recording = None
            return samples
        self._recording = recording
        if not len(samples):
            # Said aloud, or a run of files that were cut short would pass for a quiet call.
            raise AudioError("it has a header but no sound yet; the header is kept for the rest")
        return samples


def _advance(recording: _Recording, piece: bytes) -> tuple[_Recording, Samples]:
    recording, packets = _split(recording, piece)
    if not packets:
        return recording, _SILENCE
    # The decoder starts cold, so it is given the previous packets too and their sound is cut off.
    before = recording.header + recording.framing.opening + b"".join(recording.run_up)
    repeated = _length(before) if recording.run_up else 0
    samples = _within_limit(_decode(before + b"".join(packets), None, repeated)[repeated:])
    run_up = (*recording.run_up, *packets)[-_RUN_UP_PACKETS:]
    while len(run_up) > 1 and sum(map(len, run_up[1:])) >= _RUN_UP_BYTES:
        run_up = run_up[1:]
    return replace(recording, run_up=run_up), samples


def _split(recording: _Recording, piece: bytes) -> tuple[_Recording, list[bytes]]:
    """Return the packets that a piece completes."""
    data, header, start = recording.unfinished + piece, recording.header, 0
    packets: list[bytes] = []
    for _ in range(_MAX_PARTS):
        part = recording.framing.part(data, start) if start < len(data) else None
        if part and part.end - start > MAX_PACKET_BYTES:
            raise AudioError(f"it declares a packet of more than {MAX_PACKET_BYTES} bytes")
        if part is None or part.end > len(data):
            return replace(recording, header=header, unfinished=data[start:]), packets
        content, start = part.instead or data[start : part.end], part.end
        if part.role is Role.SOUND:
            packets.append(content)
        elif part.role is Role.HEADER:
            if packets or recording.run_up or len(header) + len(content) > MAX_HEADER_BYTES:
                raise AudioError(f"its {recording.framing.name} header is too long or out of place")
            header += content
    raise AudioError(f"it has more than {_MAX_PARTS} packets")


def _length(file: bytes) -> int:
    try:
        return len(_decode(file, None))
    except AudioError:
        # A recording's first packet may be all lead-in.
        return 0


def _decode(file: bytes, label: str | None, spare_samples: int = 0) -> Samples:
    return decode(file, label=label, max_seconds=MAX_SECONDS + 1 + spare_samples / SAMPLE_RATE)


def _within_limit(samples: Samples) -> Samples:
    # Judging only its start would call the rest safe without hearing it.
    if len(samples) > (MAX_SECONDS + 0.5) * SAMPLE_RATE:
        raise AudioError(f"it is longer than {MAX_SECONDS} seconds; send it in shorter chunks")
    return samples
