"""A progress line on standard error, for long files on a terminal."""

import os
import stat
import sys
from contextlib import suppress
from typing import IO

from rich.cells import set_cell_size

from scamshield.cli.scan_text import printable

_EVERY_ROWS = 200
_ERASE_LINE = "\r\x1b[K"
_NAME_CHARS = 40


class Progress:
    """Rich's live display would take over standard output, which here carries the results."""

    def __init__(self) -> None:
        self._enabled = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
        self._shares_screen = sys.stdout.isatty()
        self._name = self._line = ""
        self._stream: IO[bytes] | None = None
        self._size_bytes = 0
        self._is_shown = False

    def start(self, name: str, stream: IO[bytes]) -> None:
        """Begin on a new input."""
        self._name, self._line = printable(name)[-_NAME_CHARS:], ""
        self._stream, self._size_bytes = stream, 0
        with suppress(OSError):
            status = os.fstat(stream.fileno())
            if self._enabled and stat.S_ISREG(status.st_mode):
                # A zip is not read from start to end, so its position says nothing.
                start = stream.tell()
                is_zip = stream.read(2) == b"PK"
                stream.seek(start)
                self._size_bytes = 0 if is_zip else status.st_size

    def advance(self, rows: int) -> None:
        """Note that `rows` rows of this input are done."""
        if not self._enabled:
            return
        if rows % _EVERY_ROWS == 0:
            self._line = self._describe(rows)
            self._is_shown = False
        if self._line and not self._is_shown:
            self._write(self._line)

    def make_room(self) -> None:
        """Take the line away if a result is about to be written over it."""
        if self._shares_screen:
            self.clear()

    def clear(self) -> None:
        """Take the line away."""
        if self._is_shown:
            self._write("")

    def _describe(self, rows: int) -> str:
        share = ""
        if self._stream and self._size_bytes:
            share = f" ({min(self._stream.tell() / self._size_bytes, 1):.0%})"
        # A line that wraps cannot be erased.
        width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
        return set_cell_size(f"{rows:,} rows{share} of {self._name}", width - 1).rstrip()

    def _write(self, line: str) -> None:
        sys.stderr.write(_ERASE_LINE + line)
        sys.stderr.flush()
        self._is_shown = bool(line)
