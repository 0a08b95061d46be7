"""Take each input through its reader and the analysis to a report."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from enum import IntEnum
from pathlib import Path

from scamshield import InvalidTextError, analyze
from scamshield.cli.scan_output import Report, Result, Totals
from scamshield.cli.scan_progress import Progress
from scamshield.cli.scan_text import printable, whole_characters
from scamshield.readers import (
    BadRow,
    Item,
    Message,
    Notice,
    ReadError,
    ReadOptions,
    read_messages,
)

STDIN = "-"


class Status(IntEnum):
    """Exit statuses. Finding a scam is not a failure."""

    OK = 0
    BAD_ROWS = 1
    FAILED = 2
    CLOSED_PIPE = 141  # What a shell shows for a process ended by SIGPIPE.


class Scan:
    """One run of the command. It keeps counts, and nothing else from one row to the next."""

    def __init__(self, report: Report, options: ReadOptions, sender: str | None) -> None:
        self._report = report
        self._options = options
        self._sender = sender
        self._totals = Totals()
        self._progress = Progress()

    def text(self, text: str) -> Status:
        """Scan one message."""
        try:
            self._judge(None, 1, Message("", text))
        except InvalidTextError as error:
            self.complain(f"error: --text: {error}")
            return Status.FAILED
        self._report.finish(self._totals)
        return Status.OK

    def files(self, names: list[str]) -> Status:
        """Scan each file, going on after any that fails."""
        for name in names:
            shown = "standard input" if name == STDIN else name
            try:
                self._file(name, shown)
            except ReadError as error:
                self._totals.bad_files += 1
                self.complain(f"error: {shown}: {error}")
            finally:
                self._progress.clear()
        self._report.finish(self._totals)
        if self._totals.bad_files:
            return Status.FAILED
        return Status.BAD_ROWS if self._totals.bad_rows else Status.OK

    def complain(self, text: str) -> None:
        """Write a line to standard error."""
        self._progress.clear()
        print(printable(text), file=sys.stderr, flush=True)

    def _file(self, name: str, shown: str) -> None:
        position = 0
        for item in self._items(name, shown):
            if isinstance(item, Notice):
                self.complain(f"note: {shown}: {item.text}")
                continue
            position += 1
            self._progress.make_room()
            if isinstance(item, Message):
                try:
                    self._judge(name, position, item)
                except InvalidTextError as error:
                    item = BadRow(item.location, str(error), item.id)
            if isinstance(item, BadRow):
                self._totals.bad_rows += 1
                self.complain(f"error: {shown}, {item.location}: {item.error}")
                self._report.bad_row(name, position if item.id is None else item.id, item)
            self._progress.advance(position)
        if not position:
            self.complain(f"note: {shown}: no messages found")

    def _items(self, name: str, shown: str) -> Iterator[Item]:
        with ExitStack() as stack:
            if name == STDIN and sys.stdin is None:
                raise ReadError("it is closed")
            if name != STDIN and Path(name).is_dir():
                raise ReadError(f"it is a folder; name the files in it, as in {Path(name, '*')}")
            try:
                is_stdin = name == STDIN
                stream = (
                    sys.stdin.buffer if is_stdin else stack.enter_context(Path(name).open("rb"))
                )
            except OSError as error:
                hint = "; to scan a message, use --text" if " " in name else ""
                raise ReadError(f"{error.strerror}{hint}") from None
            self._progress.start(shown, stream)
            yield from read_messages(stream, name, self._options)

    def _judge(self, name: str | None, position: int, message: Message) -> None:
        sender = message.sender or self._sender
        message = replace(
            message,
            text=whole_characters(message.text),
            sender=whole_characters(sender) if sender else None,
        )
        analysis = analyze(message.text, sender=message.sender)
        self._totals.add(analysis)
        row_id = position if message.id is None else message.id
        self._report.result(Result(name, row_id, message, analysis))
