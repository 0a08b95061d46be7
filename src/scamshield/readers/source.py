"""Read any supported file or pipe as a stream of messages."""

import io
from collections.abc import Iterator
from pathlib import PurePath
from typing import IO, Any

from scamshield.readers.archive import chat_member, open_archive, open_member
from scamshield.readers.decoding import choose_encoding, open_text, read_lines
from scamshield.readers.delimited import read_delimited
from scamshield.readers.json_rows import read_json, read_json_lines
from scamshield.readers.mail import read_mail
from scamshield.readers.plain import read_plain
from scamshield.readers.sniffing import opens_json_lines, refuse_unsupported, sniff_format
from scamshield.readers.types import MAX_ROW_CHARS, InputFormat, Item, ReadError, ReadOptions
from scamshield.readers.whatsapp import read_whatsapp
from scamshield.readers.workbook import WORKBOOK_PART, read_workbook

_HEAD_BYTES = 65_536
_ZIP_MAGIC = (b"PK\x03\x04", b"PK\x05\x06")


def read_messages(stream: IO[bytes], name: str, options: ReadOptions) -> Iterator[Item]:
    """Yield what `stream` holds, in order. Raises `ReadError` when no more can be read."""
    try:
        head = _read_head(stream, options)
        if not head.startswith(_ZIP_MAGIC):
            yield from _read_text(head, stream, name, options)
            return
        with open_archive(stream if stream.seekable() else _replay(head, stream)) as archive:
            if WORKBOOK_PART in archive.namelist():
                yield from read_workbook(archive, options.column)
                return
            chat = chat_member(archive)
            with open_member(archive, chat) as member:
                yield from _read_text(_read_head(member, options), member, chat, options)
    except OSError as error:
        raise ReadError(error.strerror or str(error)) from None


def _read_text(head: bytes, rest: IO[bytes], name: str, options: ReadOptions) -> Iterator[Item]:
    refuse_unsupported(head)
    encoding = choose_encoding(head, options.encoding)
    start = _decode(head, options)
    input_format = sniff_format(start, PurePath(name).suffix, options)
    data = _replay(head, rest)
    # A mail's parts name their own character sets, unless an editor has saved it all as UTF-16.
    if input_format is InputFormat.EML and not encoding.startswith(("utf-16", "utf-32")):
        yield from read_mail(data, options.encoding)
        return
    with open_text(data, encoding) as text:
        match input_format:
            case InputFormat.EML:
                utf8 = iter(lambda: text.read(_HEAD_BYTES).encode("utf-8", "replace"), b"")
                yield from read_mail(io.BufferedReader(_Chunks(utf8)), options.encoding)
            case InputFormat.JSON:
                yield from read_json(text, options.column)
            case InputFormat.JSONL:
                yield from read_json_lines(read_lines(text), options.column)
            case InputFormat.CSV:
                yield from read_delimited(read_lines(text), start, options.column)
            case InputFormat.WHATSAPP:
                yield from read_whatsapp(read_lines(text))
            case InputFormat.TEXT:
                yield from read_plain(read_lines(text), options.split)


def _read_head(stream: IO[bytes], options: ReadOptions) -> bytes:
    """Read enough to tell the format, and from a live pipe of rows no more than the first."""
    head = b""
    while chunk := _read_available(stream):
        head += chunk
        if len(head) >= MAX_ROW_CHARS or (len(head) >= _HEAD_BYTES and b"\n" in head):
            break
        if b"\n" in chunk and len(head) >= 4:
            by_line = options.input_format in (InputFormat.TEXT, InputFormat.JSONL)
            if by_line or opens_json_lines(_decode(head, options), options.column):
                break
    return head


def _decode(head: bytes, options: ReadOptions) -> str:
    encoding = choose_encoding(head, options.encoding)
    return open_text(io.BytesIO(head), encoding).read().lstrip("\ufeff")


def _read_available(stream: IO[bytes]) -> bytes:
    # `read` would wait for a pipe to fill the whole request.
    chunk: bytes = getattr(stream, "read1", stream.read)(_HEAD_BYTES)
    return chunk


def _replay(head: bytes, rest: IO[bytes]) -> io.BufferedReader:
    def chunks() -> Iterator[bytes]:
        yield head
        while chunk := _read_available(rest):
            yield chunk

    return io.BufferedReader(_Chunks(chunks()), _HEAD_BYTES)


class _Chunks(io.RawIOBase):
    """A readable stream over pieces of bytes."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = chunks
        self._left = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if not self._left:
            self._left = memoryview(next(self._chunks, b""))
        size = min(len(buffer), len(self._left))
        buffer[:size], self._left = self._left[:size], self._left[size:]
        return size
