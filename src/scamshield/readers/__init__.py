"""Streaming readers that find the messages in files as people save them."""

from scamshield.readers.decoding import check_encoding
from scamshield.readers.source import read_messages
from scamshield.readers.types import (
    BadRow,
    InputFormat,
    Item,
    Message,
    Notice,
    ReadError,
    ReadOptions,
    RowId,
    Split,
)

__all__ = [
    "BadRow",
    "InputFormat",
    "Item",
    "Message",
    "Notice",
    "ReadError",
    "ReadOptions",
    "RowId",
    "Split",
    "check_encoding",
    "read_messages",
]
