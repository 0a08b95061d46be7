"""Open a recording with FFmpeg, which is held to a few formats and to the bytes it is given."""

import ctypes
import io
import logging
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import BinaryIO, NoReturn

import av
import av._core
from av.container import InputContainer

from scamshield.audio.types import AudioError

logger = logging.getLogger(__name__)

# Enough for the index of a four-hour MP4, or for any packet of a 10 MB upload.
_MAX_ALLOCATION_BYTES = 16 << 20
_DEMUXERS = "mp3,wav,flac,ogg,mov,matroska,aac,amr,au,aiff,caf,mulaw,alaw"
_DECODERS = (
    "mp3float,mp3,mp2float,mp2,aac,alac,flac,vorbis,opus,libopus,speex,amrnb,amrwb,"
    "gsm,gsm_ms,g722,g726,adpcm_ms,adpcm_ima_wav,adpcm_ima_qt,pcm_mulaw,pcm_alaw,pcm_u8,pcm_s8,"
    "pcm_s16le,pcm_s16be,pcm_s24le,pcm_s24be,pcm_s32le,pcm_s32be,"
    "pcm_f32le,pcm_f32be,pcm_f64le,pcm_f64be"
)
_LIMITS = {
    "format_whitelist": _DEMUXERS,
    # FFmpeg decodes a little of every stream as it opens a file, cover art and video included.
    "codec_whitelist": _DECODERS,
    "protocol_whitelist": "none",
    "max_streams": "12",
    # Applying an MP4's edit list in full takes time in proportion to its edits times its packets.
    "advanced_editlist": "0",
}
# Telephone audio has no header to recognise, so here alone the sender's label is believed.
_HEADERLESS = {"mulaw": "mulaw", "ulaw": "mulaw", "alaw": "alaw"}
_HEADERS = (b"OggS", b"fLaC", b"ID3", b".snd", b"#!AMR", b"\x1aE\xdf\xa3", b"FORM")
_NOT_AUDIO = {
    (b"#EXTM3U", b"[playlist]", b"ffconcat"): "it is a playlist, and playlists are not followed",
    (b"http://", b"https://"): "it is a link; send the recording itself",
    (b"PK\x03\x04", b"\x1f\x8b"): "it is an archive; unpack it first",
    (b"\x89PNG", b"\xff\xd8\xff", b"GIF8"): "it is a picture",
    (b"%PDF",): "it is a PDF document",
    (b"SUQz", b"UklGR", b"T2dnUw", b"ZkxhQ", b"data:"): "it is still base64 text",
}


def open_container(file: BinaryIO, label: str | None) -> InputContainer:
    """Recognise a seekable file by its content and open it. Raises `AudioError`."""
    file.seek(0)
    head = file.read(64)
    if not head:
        raise AudioError("it is empty")
    has_header = head.startswith(_HEADERS) or head[4:8] == b"ftyp" or head[8:12] == b"WAVE"
    headerless = None if has_header else _HEADERLESS.get(label or "")
    file.seek(0)
    _limit_allocations()
    try:
        return av.open(
            _Nameless(file),
            "r",
            format=headerless,
            container_options=_LIMITS | ({"sample_rate": "8000"} if headerless else {}),
            metadata_errors="ignore",
            io_open=_refuse_to_open,
        )
    except MemoryError as error:
        raise AudioError("its header declares more data than is allowed") from error
    except av.FFmpegError as error:
        raise AudioError(_why_unreadable(head, has_header)) from error


def check_codec(name: str | None) -> None:
    """Raise `AudioError` unless this decoder is one of the few that may run."""
    if name not in _DECODERS.split(","):
        raise AudioError(f"its codec ({name or 'unknown'}) is not supported")


@cache
def _limit_allocations() -> None:
    """Cap any one allocation by FFmpeg, for the whole process.

    FFmpeg sizes its tables by the counts in a header, so a 13 kB MP4 can make it fill 3 GB before
    any sound is read. PyAV has no binding for the cap.
    """
    core = Path(av._core.__file__)
    # Windows does not look for a symbol in a library's dependencies.
    for library in (core, *core.parents[1].glob("av.libs/avutil*.dll")):
        with suppress(OSError, AttributeError):
            ctypes.CDLL(str(library)).av_max_alloc(ctypes.c_size_t(_MAX_ALLOCATION_BYTES))
            return
    logger.warning("FFmpeg's allocations cannot be capped in this build of PyAV")


class _Nameless:
    """Hides a file's name, from which FFmpeg would guess a format, and forgives a wild seek."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self.read, self.tell = file.read, file.tell

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        try:
            return self._file.seek(offset, whence)
        except (OSError, ValueError, OverflowError):
            return -1


def _refuse_to_open(_url: str, _flags: int, _options: dict[str, str]) -> NoReturn:
    raise AudioError("it refers to another file, and references are not followed")


def _why_unreadable(head: bytes, has_header: bool) -> str:
    if has_header:
        return "its header is damaged, or the file was cut short"
    for starts, reason in _NOT_AUDIO.items():
        if head.startswith(starts):
            return reason
    return (
        "it does not begin like MP3, WAV, FLAC, Ogg, MP4, WebM, AAC or AMR "
        "(a later piece of a recording has no header, and cannot be read alone)"
    )
