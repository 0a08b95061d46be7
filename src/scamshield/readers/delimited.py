"""CSV, with commas, semicolons, tabs or pipes."""

import csv
import re
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import NamedTuple

from scamshield.readers.decoding import Line
from scamshield.readers.layout import Cells, named_layout, usual_width
from scamshield.readers.table import MAX_COLUMNS, Row, Table
from scamshield.readers.types import MAX_ROW_CHARS, ROW_TOO_LONG, Item

# In a tie the earlier wins: messages are full of commas, and seldom hold a tab.
_DELIMITERS = "\t|;,"
_SEP_LINE = re.compile(r'"?sep=([^"\n])"?[,;\t ]*(?:\n|$)', re.IGNORECASE)
_SAMPLE_ROWS = 60


class Dialect(NamedTuple):
    """How a file is delimited, and whether it is surely a table rather than lines of prose."""

    delimiter: str
    width: int
    certain: bool
    padded: bool = False


def sniff_dialect(head: str, column: str | None) -> Dialect:
    """Choose the delimiter that gives a header, or else rows of one width.

    `csv.Sniffer` is thrown by title rows and by the punctuation in messages.
    """
    declared = _SEP_LINE.match(head)
    lines = head[declared.end() if declared else 0 :].split("\n")
    best = (False, False, 0.0)
    dialect = Dialect(declared[1] if declared else ",", 1, bool(declared))
    for delimiter in declared[1] if declared else _DELIMITERS:
        rows = _sample(lines, delimiter)
        if not rows:
            continue
        layout = named_layout(rows, column)
        if not layout and not declared and _is_punctuation(lines, delimiter):
            continue
        data = rows[layout.skip :] if layout else rows
        width = layout.width if layout else usual_width(rows)
        even = sum(len(row) == width for row in data) / max(len(data), 1)
        rank = (layout is not None and width > 1, layout is not None, even if width > 1 else 0.0)
        if rank > best and (layout or even >= 0.6):
            best = rank
            if layout and width == 1:
                dialect = dialect._replace(certain=bool(declared) or layout.skip == 1)
                continue
            if layout:
                certain = even >= 0.5 or layout.id is not None or layout.sender is not None
            else:
                certain = delimiter == "\t" and len(rows) > 1 and even >= 0.9
            # A space after every delimiter of the header means that quotes follow a space too.
            padded = bool(layout and _is_padded(lines, delimiter, layout.header or ()))
            dialect = Dialect(delimiter, width, certain or bool(declared), padded)
    return dialect


def _is_padded(lines: list[str], delimiter: str, header: Cells) -> bool:
    for line in lines[:_SAMPLE_ROWS]:
        if _sample([line], delimiter) == [header]:
            return line.count(delimiter + " ") == line.count(delimiter)
    return False


def _is_punctuation(lines: list[str], delimiter: str) -> bool:
    """Whether the commas are those of sentences, each with a space after it."""
    seconds = [row[1] for row in _sample(lines, delimiter, trim=False) if len(row) > 1]
    return delimiter in ",;" and 2 * sum(cell.startswith(" ") for cell in seconds) > len(seconds)


def _sample(lines: list[str], delimiter: str, *, trim: bool = True) -> list[list[str]]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=trim and delimiter != " ")
    rows: list[list[str]] = []
    # The rows before a broken one still tell; the reader proper reports it.
    with suppress(csv.Error):
        rows.extend(islice((row for row in reader if any(map(str.strip, row))), _SAMPLE_ROWS))
    return rows


def read_delimited(lines: Iterator[Line], head: str, column: str | None) -> Iterator[Item]:
    """Yield the messages of a CSV file that starts with `head`."""
    dialect = sniff_dialect(head, column)
    if _SEP_LINE.match(head):
        next(lines)
    rows = _Records(lines, dialect).rows()
    if dialect.width == 1 and column is None:
        rows = (_as_one_cell(row, dialect.delimiter) for row in rows)
    yield from Table(rows, column, dialect.delimiter).read()


def _as_one_cell(row: Row, delimiter: str) -> Row:
    return row._replace(cells=[delimiter.join(row.cells) if any(row.cells) else ""])


class _Records:
    """Feeds `csv.reader` one record at a time, so that a stray quote costs one row."""

    def __init__(self, lines: Iterator[Line], dialect: Dialect) -> None:
        self._lines = lines
        self._dialect = dialect
        self._again: deque[Line] = deque()
        self._taken: list[Line] = []
        self._rewound_from = 0

    def rows(self) -> Iterator[Row]:
        while first := self._next():
            self._taken = [first]
            location = f"line {first.number}"
            try:
                cells = self._parse(chain([first.text + "\n"], self._continuation()), strict=True)
            except csv.Error as error:
                yield self._recover(location, too_long="limit" in str(error))
                continue
            problem = next((line.error for line in self._taken if line.error), None)
            if len(cells) > MAX_COLUMNS:
                cells, problem = [], f"the row has more than {MAX_COLUMNS:,} cells"
            yield Row(location, cells, problem)

    def _parse(self, lines: Iterator[str], *, strict: bool) -> list[str]:
        delimiter, padded = self._dialect.delimiter, self._dialect.padded
        return next(csv.reader(lines, delimiter=delimiter, skipinitialspace=padded, strict=strict))

    def _next(self) -> Line | None:
        return self._again.popleft() if self._again else next(self._lines, None)

    def _continuation(self) -> Iterator[str]:
        size = 0
        while line := self._next():
            self._taken.append(line)
            size += len(line.text) + 1
            if size > MAX_ROW_CHARS:
                raise csv.Error("row larger than limit")
            yield line.text + "\n"

    def _recover(self, location: str, *, too_long: bool) -> Row:
        first, *rest = self._taken
        delimiter, width = self._dialect.delimiter, self._dialect.width
        if first.error == ROW_TOO_LONG:
            self._again.extendleft(reversed(rest))
            return Row(location, [], ROW_TOO_LONG)
        like_rows = sum(line.text.count(delimiter) >= width - 1 for line in rest)
        if too_long and (width == 1 or like_rows <= len(rest) // 2):
            self._skip_open_cell()
            return Row(location, [], f"a cell is longer than {csv.field_size_limit():,} characters")
        quotes = sum(line.text.count('"') for line in self._taken)
        if (
            rest
            and quotes % 2 == 0
            and re.search(rf'" +(?:{re.escape(delimiter)}|$)', rest[-1].text)
        ):
            # Only a space after the closing quote of a cell of several lines.
            cells = self._parse((line.text + "\n" for line in self._taken), strict=False)
            if len(cells) == width:
                return Row(location, cells, next((x.error for x in self._taken if x.error), None))
        # Going back over a line only once keeps the time linear.
        if rest and first.number < self._rewound_from:
            return Row(location, [], f"the quotes do not match from here to line {rest[-1].number}")
        self._again.extendleft(reversed(rest))
        self._rewound_from = max(self._rewound_from, self._taken[-1].number)
        # Tab-separated files are mostly written without quoting, so their quotes are just text.
        if delimiter == "\t" and first.text.count("\t") == width - 1:
            return Row(location, first.text.split("\t"), first.error)
        if first.text.count('"') % 2 == 0 and len(first.text) <= csv.field_size_limit():
            return Row(location, self._parse(iter([first.text]), strict=False), first.error)
        return Row(location, [], "a quote is opened and never closed")

    def _skip_open_cell(self) -> None:
        is_open = sum(line.text.count('"') for line in self._taken) % 2
        while is_open and len(self._taken) > 1 and (line := self._next()):
            is_open ^= line.text.count('"') % 2
