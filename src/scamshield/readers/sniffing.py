"""Tell a file's format from its content, and from its extension only where that leaves doubt."""

import re

from scamshield.readers.delimited import sniff_dialect
from scamshield.readers.json_cursor import DECODER
from scamshield.readers.json_rows import is_single_row
from scamshield.readers.mail import is_mail
from scamshield.readers.types import InputFormat, ReadError, ReadOptions, Split
from scamshield.readers.whatsapp import is_whatsapp

_BY_EXTENSION = {
    ".csv": InputFormat.CSV,
    ".tsv": InputFormat.CSV,
    ".json": InputFormat.JSON,
    ".jsonl": InputFormat.JSONL,
    ".ndjson": InputFormat.JSONL,
    ".eml": InputFormat.EML,
}
_UNSUPPORTED = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Office file; save it as XLSX, CSV or EML",
    b"%PDF-": "a PDF; copy its text into a text file",
    b"\x1f\x8b": "compressed with gzip; unpack it, or pipe it through zcat",
    b"\x89PNG": "an image; only text can be scanned",
    b"\xff\xd8\xff": "an image; only text can be scanned",
    b"{\\rtf": "rich text; save it as plain text",
}
_CONTROL = re.compile("[\x00-\x08\x0e-\x1a\x1c-\x1f]")
_MARKUP = re.compile(r"\s*<(?:\?xml|!doctype|html|table)\b", re.IGNORECASE)
# A message may well start with "[SBI]" or "{name}".
_JSON_START = re.compile(r'\s*(?:\[\s*(?:[{\["\]]|\Z)|\{\s*(?:["}]|\Z))')


def refuse_unsupported(head: bytes) -> None:
    """Raise `ReadError`, with what to do, for a well-known format that cannot be scanned."""
    for magic, advice in _UNSUPPORTED.items():
        if head.startswith(magic):
            raise ReadError(f"the file is {advice}")


def opens_json_lines(head: str, column: str | None) -> bool:
    """Whether the first line is complete and is a JSON row."""
    first, newline, _ = head.lstrip().partition("\n")
    return bool(newline) and is_single_row(_object(first), column)


def sniff_format(head: str, extension: str, options: ReadOptions) -> InputFormat:
    """Return the format of the file that starts with `head`."""
    if options.input_format:
        return options.input_format
    if len(_CONTROL.findall(head)) > max(16, len(head) // 20):
        raise ReadError("the file is not text; if it is, name its encoding with --encoding")
    by_extension = _BY_EXTENSION.get(extension.lower())
    lines = [line for line in head.split("\n") if line.strip()][:200]
    if not lines:
        return by_extension or InputFormat.TEXT
    if found := _json_format(head, lines, by_extension, options.column):
        return found
    if is_whatsapp(lines):
        return InputFormat.WHATSAPP
    if is_mail(head):
        return InputFormat.EML
    if _MARKUP.match(head):
        raise ReadError(
            "the file is XML or HTML; save it as CSV or XLSX, or scan it as it is with "
            "--input-format text"
        )
    if options.split is not Split.LINE and by_extension is None:
        return InputFormat.TEXT
    if by_extension is not InputFormat.EML and sniff_dialect(head, options.column).certain:
        return InputFormat.CSV
    return by_extension or (InputFormat.CSV if options.column else InputFormat.TEXT)


def _json_format(
    head: str, lines: list[str], by_extension: InputFormat | None, column: str | None
) -> InputFormat | None:
    if opens_json_lines(head + "\n", column):
        return InputFormat.JSONL
    first = lines[0].strip()
    if len(lines) > 1:
        # The first row may be the broken one.
        objects = sum(_object(line) is not None for line in lines)
        opens_row = first.startswith("{") and not first.endswith(("{", "[", ",", ":"))
        if 2 * objects >= len(lines) or (opens_row and lines[1].startswith('{"')):
            return InputFormat.JSONL
    if not _JSON_START.match(head):
        return None
    if by_extension is InputFormat.JSONL and first.startswith('{"') and not _object(first):
        return InputFormat.JSON if first.endswith(("[", "{")) else InputFormat.JSONL
    return InputFormat.JSON


def _object(line: str) -> object:
    try:
        return DECODER.decode(line) if line.lstrip().startswith("{") else None
    except (ValueError, RecursionError):
        return None
