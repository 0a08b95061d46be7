"""Turn bytes into lines of text, without guessing a code page or holding an endless line."""

import codecs
import io
import re
from collections.abc import Iterator
from typing import NamedTuple, TextIO

from scamshield.readers.types import MAX_ROW_CHARS, ROW_TOO_LONG, ReadError

# No text decodes to a lone surrogate, so one can stand in for bad bytes until their row is known.
UNDECODABLE = "\udcff"
_MARK_ERRORS = "scamshield.mark"

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_WIDE_ENCODINGS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
# Latin to Indic scripts, punctuation and emoji. The wrong width or byte order lands elsewhere.
_LIKELY_TEXT = re.compile("[\t\n\r -\u0dff\u2001-\u206f\u20a0-\u20cf\U0001f000-\U0001faff]")


def _mark(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return UNDECODABLE, error.end


codecs.register_error(_MARK_ERRORS, _mark)


class Line(NamedTuple):
    """A line without its ending. With an `error`, its text is cut short or damaged."""

    number: int
    text: str
    error: str | None


def check_encoding(name: str) -> None:
    """Raise `ReadError` unless files can be read in the encoding `name`."""
    try:
        open_text(io.BytesIO(codecs.encode("a", name)), name).read()
    except (LookupError, TypeError, ValueError):
        raise ReadError(f"{name!r} is not a text encoding; try utf-8, utf-16 or cp1252") from None


def choose_encoding(head: bytes, asked: str | None) -> str:
    """Go by the byte-order mark, then the user's word, then the zero bytes of UTF-16 and UTF-32."""
    for bom, encoding in _BOMS:
        if head.startswith(bom):
            return encoding
    if not asked:
        return _wide_encoding(head) or "utf-8"
    name = codecs.lookup(asked).name
    if name in ("utf-16", "utf-32"):
        found = _wide_encoding(head) or ""
        return found if found.startswith(name) else f"{name}-le"
    return name


def _wide_encoding(head: bytes) -> str | None:
    sample = head[:4096]
    if b"\0" not in sample:
        return None

    def likelihood(encoding: str) -> float:
        text = sample.decode(encoding, "replace")
        return len(_LIKELY_TEXT.findall(text)) / len(text)

    best = max(_WIDE_ENCODINGS, key=likelihood)
    return best if likelihood(best) > 0.6 else None


def open_text(stream: io.BufferedReader | io.BytesIO, encoding: str) -> TextIO:
    """Decode `stream`, with every kind of line ending read as a line feed."""
    return io.TextIOWrapper(stream, encoding=encoding, errors=_MARK_ERRORS, newline=None)


def encoding_error(stream: TextIO) -> str:
    """Say what to do about bytes that `stream` could not decode."""
    return (
        f"the text is not valid {stream.encoding.removesuffix('-sig').upper()}; name the file's "
        "encoding with --encoding (Excel on Windows mostly saves cp1252)"
    )


def read_lines(stream: TextIO) -> Iterator[Line]:
    """Yield each line, reading past one that is too long without keeping it."""
    number = 0
    while text := stream.readline(MAX_ROW_CHARS + 1):
        number += 1
        if len(text) > MAX_ROW_CHARS and not text.endswith("\n"):
            yield Line(number, text[:200], ROW_TOO_LONG)
            while text and not text.endswith("\n"):
                text = stream.readline(MAX_ROW_CHARS)
            continue
        error = encoding_error(stream) if UNDECODABLE in text else None
        # Joined files have a mark at each seam, and DOS tools end a file with Ctrl-Z.
        yield Line(number, text.removesuffix("\n").lstrip("\ufeff").removesuffix("\x1a"), error)
