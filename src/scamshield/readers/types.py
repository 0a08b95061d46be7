"""What the readers take and yield."""

from dataclasses import dataclass
from enum import StrEnum

# Room for the longest message that can be analysed, written as JSON escapes, beside other fields.
MAX_ROW_CHARS = 1_000_000
ROW_TOO_LONG = f"the row is longer than {MAX_ROW_CHARS:,} characters"

RowId = str | int | float


class InputFormat(StrEnum):
    """The text formats. Workbooks and zip files always announce themselves."""

    TEXT = "text"
    CSV = "csv"
    JSON = "json"
    JSONL = "jsonl"
    EML = "eml"
    WHATSAPP = "whatsapp"


class Split(StrEnum):
    """What counts as one message in plain text."""

    LINE = "line"
    PARAGRAPH = "paragraph"
    FILE = "file"


@dataclass(frozen=True, slots=True)
class ReadOptions:
    """The user's answers to what a file may leave open."""

    input_format: InputFormat | None = None
    encoding: str | None = None
    column: str | None = None
    split: Split = Split.LINE


@dataclass(frozen=True, slots=True)
class Message:
    """A message found at `location`, such as "line 3".

    `sender` is an SMS header or phone number, and counts as evidence. `author` is only shown.
    """

    location: str
    text: str
    id: RowId | None = None
    sender: str | None = None
    author: str | None = None


@dataclass(frozen=True, slots=True)
class BadRow:
    """A row that gave no message. Reading goes on after it."""

    location: str
    error: str
    id: RowId | None = None


@dataclass(frozen=True, slots=True)
class Notice:
    """A guess or omission that the user should hear of."""

    text: str


Item = Message | BadRow | Notice


class ReadError(Exception):
    """The file, or the rest of it, cannot be read."""
