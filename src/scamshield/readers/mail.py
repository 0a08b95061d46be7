"""Saved e-mail: the subject, the body as its reader sees it, and the names of attachments."""

import codecs
import email
import re
from collections.abc import Iterator
from email.errors import HeaderParseError
from email.header import decode_header
from email.message import Message as Part
from typing import IO

from scamshield.readers.html_text import html_to_text
from scamshield.readers.types import BadRow, Item, Message, Notice

# The parser holds a whole mail, a string for each line. This admits 25 MB of attachments.
_MAX_MAIL_BYTES = 36_000_000
_MAX_MAIL_LINES = 600_000
_MAX_BODY_BYTES = 5_000_000
_MAX_HEADER_CHARS = 10_000

_HEADER = re.compile(r"([A-Za-z][\w-]*):")
_MBOX_SEPARATOR = re.compile(rb"From \S+ +\w{3} \w{3} +\d")
_ENCODED_WORDS = re.compile(r"(?:=\?[^?\s]+\?[bBqQ]\?[^?]*\?=(?:\s+(?==\?))?)+")
_USUAL_HEADERS = frozenset(
    {"from", "to", "subject", "date", "received", "message-id", "mime-version", "content-type"}
    | {"return-path", "delivered-to"}
)


class _TooLargeError(Exception):
    """A mail is beyond what can be parsed in bounded memory."""


def is_mail(head: str) -> bool:
    """Whether `head` opens with a block of mail headers."""
    lines = head.lstrip().split("\n\n")[0].split("\n")
    if _MBOX_SEPARATOR.match(lines[0].encode("ascii", "replace")):
        del lines[0]
    headers = [_HEADER.match(line) for line in lines if line and line[0] not in " \t"]
    names = {header[1].lower() for header in headers if header}
    return all(headers) and len(names & _USUAL_HEADERS) >= 2


def read_mail(stream: IO[bytes], encoding: str | None) -> Iterator[Item]:
    """Yield the mail in `stream`, or each mail if it is a mailbox file."""
    for number, data in _mails(stream):
        location = f"line {number}"
        reader = _MailText(encoding)
        try:
            if data is None:
                raise _TooLargeError(
                    f"the mail is over {_MAX_MAIL_BYTES // 10**6} MB or {_MAX_MAIL_LINES:,} lines"
                )
            # The modern policy raises on many malformed headers; the default one reads on.
            mail = email.message_from_bytes(data)
            text = "\n\n".join(filter(None, reader.mail(mail)))
        except _TooLargeError as error:
            yield BadRow(location, str(error))
            continue
        except RecursionError:
            yield BadRow(location, "the mail's parts are nested too deeply")
            continue
        mail_id = reader.header(mail, "message-id").strip("<>") or None
        author = reader.header(mail, "from") or None
        if reader.damaged:
            yield Notice(
                f"{location}: some bytes of the mail are not in its declared character set and "
                "were read as U+FFFD; name the right one with --encoding"
            )
        yield Message(location, text, mail_id, author=author)


def _mails(stream: IO[bytes]) -> Iterator[tuple[int, bytes | None]]:
    """Yield each mail's first line number and bytes, or None for one that is too large."""
    data = bytearray()
    number = start = 1
    is_mailbox = too_large = False
    while line := stream.readline(65_536):
        is_separator = bool(_MBOX_SEPARATOR.match(line))
        if not data and not too_large:
            line = line.removeprefix(codecs.BOM_UTF8).lstrip()
            is_mailbox = is_separator
        elif is_mailbox and is_separator:
            yield start, None if too_large else bytes(data)
            data, start, too_large = bytearray(), number, False
        number += line.count(b"\r") + line.count(b"\n") - line.count(b"\r\n")
        too_large |= len(data) + len(line) > _MAX_MAIL_BYTES or number - start > _MAX_MAIL_LINES
        if not too_large:
            data += line
        elif not is_mailbox:
            break
    if data or too_large:
        yield start, None if too_large else bytes(data)


class _MailText:
    """Collects a mail's text, noting whether any of it could not be decoded."""

    def __init__(self, encoding: str | None) -> None:
        self._encoding = encoding
        self.damaged = False

    def mail(self, mail: Part) -> list[str]:
        return [self.header(mail, "subject"), *self._part(mail)]

    def header(self, part: Part, name: str) -> str:
        raw = next((value for key, value in part.raw_items() if key.lower() == name), "")
        return self._header_text(raw)

    def _header_text(self, raw: str) -> str:
        text = self._decode(raw[:_MAX_HEADER_CHARS].encode("utf-8", "surrogateescape"), None)
        return " ".join(_ENCODED_WORDS.sub(self._encoded_words, text).split())

    def _encoded_words(self, match: re.Match[str]) -> str:
        try:
            return "".join(
                word if isinstance(word, str) else self._decode(word, charset)
                for word, charset in decode_header(match[0])
            )
        except (HeaderParseError, ValueError):
            return match[0]

    def _part(self, part: Part) -> list[str]:
        if any(len(value) > _MAX_HEADER_CHARS for _, value in _content_headers(part)):
            raise _TooLargeError(f"a header is longer than {_MAX_HEADER_CHARS:,} characters")
        if part.is_multipart():
            children = [child for child in part.get_payload() if isinstance(child, Part)]
            if part.get_content_maintype() == "message":
                return [text for child in children for text in self.mail(child)]
            texts = [self._part(child) for child in children]
            if part.get_content_subtype() == "alternative":
                # Mail programs show the last one, and a harmless plain twin is an old trick.
                return next((text for text in reversed(texts) if any(text)), [])
            return [text for child in texts for text in child]
        name = self._file_name(part)
        label = [f"Attachment: {name}"] if name else []
        # A multipart whose boundary never appears is still shown as text.
        is_text = part.get_content_type() in ("text/plain", "text/html")
        if not is_text and part.get_content_maintype() != "multipart":
            return label
        if name and part.get_content_disposition() != "inline":
            return label
        return [self._body(part), *label]

    def _file_name(self, part: Part) -> str:
        # The library blanks out raw UTF-8 in a header, so it gets a decoded copy.
        copy = Part()
        for key, value in _content_headers(part):
            copy[key] = self._decode(value.encode("ascii", "surrogateescape"), None)
        try:
            return self._header_text(copy.get_filename("").encode("utf-8", "replace").decode())
        except (ValueError, TypeError):
            return "(unreadable name)"

    def _body(self, part: Part) -> str:
        data = part.get_payload(decode=True)
        data = data if isinstance(data, bytes) else b""
        if len(data) > _MAX_BODY_BYTES:
            raise _TooLargeError(f"the mail's text is over {_MAX_BODY_BYTES // 10**6} MB")
        try:
            charset = part.get_content_charset()
        except (ValueError, TypeError):
            charset = None
        text = re.sub(r"\r\n?", "\n", self._decode(data, charset))
        return html_to_text(text) if part.get_content_subtype() == "html" else text.strip()

    def _decode(self, data: bytes, declared: str | None) -> str:
        # Mail labelled Latin-1 is in practice its Windows superset.
        charsets = ("cp1252", declared) if declared in ("iso-8859-1", "latin1") else (declared,)
        for charset in filter(None, (*charsets, "utf-8", self._encoding)):
            try:
                return data.decode(charset)
            except (LookupError, ValueError):
                continue
        # Refusing the mail would let one bad byte hide a scam.
        self.damaged = True
        return data.decode("utf-8", "replace")


def _content_headers(part: Part) -> list[tuple[str, str]]:
    wanted = ("content-type", "content-disposition")
    return [(key, value) for key, value in part.raw_items() if key.lower() in wanted]
