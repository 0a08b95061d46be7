"""Turn the rows of a CSV file or a worksheet into messages."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from scamshield.readers.layout import Layout, find_layout, named_layout
from scamshield.readers.types import MAX_ROW_CHARS, BadRow, Item, Message, Notice

_SAMPLE_ROWS = 60
MAX_COLUMNS = 16_384  # As in Excel.


class Row(NamedTuple):
    """A row of cells. With an `error`, they are missing or damaged."""

    location: str
    cells: list[str]
    error: str | None = None


class Table:
    """A stream of rows whose first few have been read to find the layout.

    `delimiter` is given for CSV, where one left unquoted in a message makes extra cells.
    """

    def __init__(self, rows: Iterator[Row], column: str | None, delimiter: str = "") -> None:
        self._rows = (row for row in rows if row.error or any(map(str.strip, row.cells)))
        self._column = column
        self._delimiter = delimiter
        self._sample: list[Row] = []
        size = 0
        for row in self._rows:
            self._sample.append(row)
            size += sum(map(len, row.cells))
            if len(self._sample) == _SAMPLE_ROWS or size > 4 * MAX_ROW_CHARS:
                break
        self._cells = [row.cells for row in self._sample if any(map(str.strip, row.cells))]

    @property
    def is_empty(self) -> bool:
        """Whether there is no row at all."""
        return not self._sample

    @property
    def is_named(self) -> bool:
        """Whether a header names the message column."""
        return named_layout(self._cells, self._column) is not None

    def read(self) -> Iterator[Item]:
        """Return the messages. Raises `ReadError` at once if their column cannot be found."""
        layout = find_layout(self._cells, self._column) if self._cells else Layout(0, None, 1, 0)
        return self._read(layout)

    def _read(self, layout: Layout) -> Iterator[Item]:
        if layout.guessed:
            header = "as the header" if layout.header else "as data"
            yield Notice(
                f"no column is named as the message; reading column {layout.message + 1}, and "
                f"the first row {header} (--column chooses another)"
            )
        skip = layout.skip
        for row in chain(self._sample, self._rows):
            if skip and any(map(str.strip, row.cells)):
                skip -= 1
            # Joined exports and printed reports repeat their header.
            elif row.cells != layout.header:
                yield self._message(row, layout)

    def _message(self, row: Row, layout: Layout) -> Message | BadRow:
        def cell(index: int | None) -> str:
            return row.cells[index].strip() if index is not None and index < len(row.cells) else ""

        bad = BadRow(row.location, row.error or "the message is empty", cell(layout.id) or None)
        if row.error:
            return bad
        count = f"the row has {len(row.cells)} cells where {layout.width} were expected"
        if not cell(layout.message):
            is_short = self._delimiter and len(row.cells) <= layout.message
            return replace(bad, error=count) if is_short else bad
        text = row.cells[layout.message]
        if self._delimiter and any(map(str.strip, row.cells[layout.width :])):
            if layout.message != layout.width - 1:
                return replace(bad, error=f"{count}; quote a cell that holds {self._delimiter!r}")
            text = self._delimiter.join(row.cells[layout.message :])
        # pandas writes a column of phone numbers with gaps as floats.
        sender = cell(layout.sender).removesuffix(".0")
        return Message(row.location, text, bad.id, sender or None)
