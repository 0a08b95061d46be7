"""Open zip files, refusing those that would unpack without bound."""

import tempfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import PurePosixPath
from typing import IO
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

from scamshield.readers.types import ReadError

_MAX_BYTES = 2_000_000_000
# Text and worksheets shrink 5 to 50 times, a bomb about 1,000. Small members do no harm.
_MAX_RATIO = 200
_HARMLESS_BYTES = 16_000_000
_ENCRYPTED_FLAG = 0x1


@contextmanager
def open_archive(stream: IO[bytes]) -> Iterator[ZipFile]:
    """Open the zip in `stream`. Damage found while it is open raises `ReadError`."""
    with ExitStack() as stack:
        if not stream.seekable():
            # A zip's index is at its end, so a pipe has to be stored first.
            copy = stack.enter_context(tempfile.TemporaryFile())
            while chunk := stream.read(1 << 20):
                copy.write(chunk)
                if copy.tell() > _MAX_BYTES:
                    raise ReadError("a zip file over 2 GB cannot be piped; give its name instead")
            stream = copy
        try:
            yield stack.enter_context(ZipFile(stream))
        except (BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError) as error:
            raise ReadError(f"the zip file or workbook is damaged ({error})") from None


def open_member(archive: ZipFile, name: str) -> IO[bytes]:
    """Open one member. `zipfile` stops at the declared size, so checking that is enough."""
    try:
        member = archive.getinfo(name)
    except KeyError:
        raise ReadError(f"the workbook is damaged ({name} is missing)") from None
    if member.flag_bits & _ENCRYPTED_FLAG:
        raise ReadError("the zip file has a password; unpack it first")
    # The other methods are unpacked a whole block at a time, whatever that grows to.
    if member.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
        raise ReadError("the zip file uses an unusual compression method; unpack it first")
    if member.file_size > min(_MAX_BYTES, max(_HARMLESS_BYTES, _MAX_RATIO * member.compress_size)):
        raise ReadError(
            f"refused as a zip bomb: {name} would grow from {member.compress_size:,} to "
            f"{member.file_size:,} bytes"
        )
    return archive.open(member)


def chat_member(archive: ZipFile) -> str:
    """Return the name of the chat in a WhatsApp export, which may hold shared text files too."""
    texts = [
        path
        for path in map(PurePosixPath, archive.namelist())
        if path.suffix.lower() == ".txt" and "__MACOSX" not in path.parts
    ]
    chats = [path for path in texts if path.name == "_chat.txt" or "WhatsApp" in path.name] or texts
    if len(chats) != 1:
        raise ReadError(
            "the zip file is neither an XLSX workbook nor one WhatsApp chat export; "
            "unpack it, or save it as XLSX or CSV"
        )
    return str(chats[0])
