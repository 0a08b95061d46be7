"""Step through a JSON document of any size, decoding one value at a time.

Event parsers such as ijson give no line numbers, buffer a string of any length and cannot go on
after a broken item, so this moves the standard decoder along a window instead.
"""

import json
import re
from typing import Any, TextIO

from scamshield.readers.decoding import UNDECODABLE, encoding_error
from scamshield.readers.types import MAX_ROW_CHARS, ROW_TOO_LONG, ReadError

# Hand-made files have raw tabs and line breaks inside strings.
DECODER = json.JSONDecoder(strict=False)
_SPACE = re.compile(r"[\s\ufeff\x1a]*")
_STRUCTURE = re.compile(r'\\.|["\[\]{},\n]')


class BadValueError(Exception):
    """The value at the cursor cannot be used. The cursor has moved past it."""


def explain(error: ValueError | RecursionError) -> str:
    """Say why the decoder refused a value."""
    if isinstance(error, json.JSONDecodeError):
        return f"not valid JSON ({error.msg.removesuffix(' at').lower()} at column {error.colno})"
    if isinstance(error, RecursionError):
        return "the JSON is nested too deeply"
    return "the JSON holds a number with too many digits"


class Cursor:
    """A position in a document, with at least one row's worth of text in view."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._window = ""
        self._at = 0
        self._ended = False
        self.line = 1
        self.chars_read = 0

    def peek(self) -> str:
        """Move to the next character that is not a space and return it, or "" at the end."""
        while True:
            self._fill()
            space = _SPACE.match(self._window, self._at)
            if not space or space.end() == self._at:
                return self._window[self._at : self._at + 1]
            self._move(space.end())

    def take(self, char: str) -> bool:
        """Move past `char` if it comes next."""
        found = self.peek() == char
        if found:
            self._move(self._at + 1)
        return found

    def value(self) -> Any:
        """Decode the next value, or move past it and raise `BadValueError`."""
        self.peek()
        start, chars_before = self._at, self.chars_read
        try:
            value, end = DECODER.raw_decode(self._window, start)
        except (ValueError, RecursionError) as error:
            self._skip()
            if self.chars_read - chars_before > MAX_ROW_CHARS:
                raise BadValueError(ROW_TOO_LONG) from None
            # The decoder counts columns in the window, which may start in the middle of a line.
            raise BadValueError(re.sub(r" at column \d+", "", explain(error))) from None
        self._move(end)
        if end - start > MAX_ROW_CHARS:
            raise BadValueError(ROW_TOO_LONG)
        if self._window.find(UNDECODABLE, start, end) >= 0:
            raise BadValueError(encoding_error(self._stream))
        return value

    def fail(self, expected: str) -> ReadError:
        """Return the error for a document that cannot be followed from here."""
        found = repr(char) if (char := self.peek()) else "the end of the file"
        return ReadError(f"line {self.line}: not valid JSON (expected {expected}, found {found})")

    def _skip(self) -> None:
        """Move to the comma or bracket that ends a value, keeping none of it."""
        depth, in_string = 0, False
        while self._at < len(self._window):
            end = len(self._window)
            for match in _STRUCTURE.finditer(self._window, self._at):
                token = match[0]
                if token in '"\n':
                    # A string that lost its closing quote ends with its line.
                    in_string = token == '"' and not in_string
                elif not in_string and token in ",]}" and depth == 0:
                    self._move(match.start())
                    return
                elif not in_string:
                    depth += (token in "[{") - (token in "]}")
                if not self._ended and match.end() > end - MAX_ROW_CHARS // 2:
                    end = match.end()
                    break
            else:
                # An escape may be cut in two by the end of the window.
                end -= not self._ended and self._window.endswith("\\")
            self._move(end)
            self._fill()

    def _move(self, to: int) -> None:
        self.line += self._window.count("\n", self._at, to)
        self.chars_read += to - self._at
        self._at = to

    def _fill(self) -> None:
        if not self._ended and len(self._window) - self._at <= MAX_ROW_CHARS:
            more = self._stream.read(MAX_ROW_CHARS + 1)
            self._window, self._at, self._ended = self._window[self._at :] + more, 0, not more
