"""Find where the header and each whole packet end in the containers that browsers record.

Nothing is decoded here. FFmpeg cannot be paused in the middle of a file, so each piece of a
recording is made into a small file of its own from the header and the packets that it completes.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto

from scamshield.audio import AudioError

_EBML, _SEGMENT, _CLUSTER = b"\x1aE\xdf\xa3", b"\x18S\x80g", b"\x1fC\xb6u"
_BLOCKS = (b"\xa3", b"\xa0")
_UNKNOWN_SIZE = b"\x01" + b"\xff" * 7
# A cluster's timestamp, position, previous size and checksum; padding; cues, tags and seek head.
_WEBM_EXTRAS = (b"\xe7", b"\xa7", b"\xab", b"\xbf", b"\xec", b"\x1cS\xbbk", b"\x12T\xc3g")
_WEBM_SEEK_HEAD = b"\x11M\x9bt"
_WEBM_HEADERS = (_EBML, b"\x15I\xa9f", b"\x16T\xaek")
_MP4_EXTRAS = (b"styp", b"sidx", b"prft", b"emsg", b"free", b"skip", b"mfra", b"uuid")
_OGG_PAGE_BYTES = 27


class Role(Enum):
    """What a part of a container is needed for."""

    HEADER = auto()
    SOUND = auto()
    NOTHING = auto()


@dataclass(frozen=True, slots=True)
class Part:
    """A stretch of a container. `instead` stands for it in a file that is put together."""

    role: Role
    end: int
    instead: bytes | None = None


@dataclass(frozen=True, slots=True)
class Framing:
    """One container's layout.

    `part` reads the part at an offset, whose end may lie beyond the data, and gives None if even
    that is not yet known. `opening` goes between the header and the sound. `marker` is found
    `marker_offset` bytes into a part at which reading can resume after a lost piece.
    """

    name: str
    part: Callable[[bytes, int], Part | None]
    marker: bytes
    marker_offset: int = 0
    opening: bytes = b""


def framing_of(piece: bytes) -> Framing | None:
    """Return the framing of a recording that starts here and may go on in further pieces."""
    if piece.startswith(_EBML):
        return _WEBM
    if piece.startswith(b"OggS") and piece[5:6] == b"\x02":
        return _OGG
    # Only an MP4 that announces fragments can be continued.
    return _MP4 if piece[4:8] == b"ftyp" and b"mvex" in piece[:8192] else None


def _webm_part(data: bytes, start: int) -> Part | None:
    size_at = start + _number_bytes(data[start], 4)
    if size_at >= len(data):
        return None
    name, width = data[start:size_at], _number_bytes(data[size_at], 8)
    if (body := size_at + width) > len(data):
        return None
    # These two are entered, not skipped: a live recording does not know their sizes.
    if name == _SEGMENT:
        return Part(Role.HEADER, body, _SEGMENT + _UNKNOWN_SIZE)
    if name == _CLUSTER:
        return Part(Role.NOTHING, body)
    end = body + (int.from_bytes(data[size_at:body]) & ((1 << 7 * width) - 1))
    if name in _BLOCKS:
        return Part(Role.SOUND, end)
    if name in _WEBM_HEADERS:
        return Part(Role.HEADER, end)
    if name in _WEBM_EXTRAS or name == _WEBM_SEEK_HEAD:
        return Part(Role.NOTHING, end)
    raise _stray("WebM")


def _number_bytes(first: int, most: int) -> int:
    """EBML gives a number's length by the zeros that lead its first byte (RFC 8794)."""
    if (length := 9 - first.bit_length()) > most:
        raise _stray("WebM")
    return length


def _ogg_part(data: bytes, start: int) -> Part | None:
    if not b"OggS".startswith(data[start : start + 4]):
        raise _stray("Ogg")
    table = start + _OGG_PAGE_BYTES
    if table > len(data) or (body := table + data[table - 1]) > len(data):
        return None
    # Header pages are those at position zero (RFC 7845).
    role = Role.SOUND if any(data[start + 6 : start + 14]) else Role.HEADER
    return Part(role, body + sum(data[table:body]))


def _mp4_part(data: bytes, start: int) -> Part | None:
    if (box := _box(data, start)) is None:
        return None
    name, end = box
    if name in (b"ftyp", b"moov"):
        return Part(Role.HEADER, end)
    if name in _MP4_EXTRAS:
        return Part(Role.NOTHING, end)
    if name != b"moof":
        raise _stray("MP4")
    # A fragment's index is of no use without the data that follows it.
    if (box := _box(data, end)) is None:
        return Part(Role.SOUND, end + 16)
    if box[0] != b"mdat":
        raise _stray("MP4")
    return Part(Role.SOUND, box[1])


def _box(data: bytes, start: int) -> tuple[bytes, int] | None:
    size = int.from_bytes(data[start : start + 4])
    head = 16 if size == 1 else 8
    if start + head > len(data):
        return None
    if size == 1:
        size = int.from_bytes(data[start + 8 : start + 16])
    if size < head:
        raise _stray("MP4")
    return data[start + 4 : start + 8], start + size


def _stray(name: str) -> AudioError:
    return AudioError(f"it does not continue the {name} recording that this call began with")


_WEBM = Framing("WebM", _webm_part, _CLUSTER, opening=_CLUSTER + _UNKNOWN_SIZE + b"\xe7\x81\x00")
_OGG = Framing("Ogg", _ogg_part, b"OggS")
_MP4 = Framing("MP4", _mp4_part, b"moof", marker_offset=4)
