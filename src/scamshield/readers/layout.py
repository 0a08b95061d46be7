"""Work out from a table's first rows where its header and message column are."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from scamshield.readers import fields
from scamshield.readers.types import ReadError

Cells = Sequence[str]

_MAX_TITLE_ROWS = 20
# Rows as wide as the header may be data, so only a few are ever taken for a title.
_MAX_WIDE_TITLE_ROWS = 3
_NUMBER_OR_DATE = re.compile(r"[\d\s.,:/+-]+")
_NAME = re.compile(r"[^\d\s.,!?][^\s,!?]*(?: [^\s,!?]+){0,2}")
_WORD = re.compile(r"(?<!\S)[^\s\d]{2}")
_PROSE_WORDS = 2.5


@dataclass(frozen=True, slots=True)
class Layout:
    """Where a table keeps things. Its data starts after `skip` rows."""

    skip: int
    header: Cells | None
    width: int
    message: int
    id: int | None = None
    sender: int | None = None
    guessed: bool = False


def named_layout(rows: Sequence[Cells], column: str | None) -> Layout | None:
    """Return the layout if a header names the message column, or names `column`."""
    found: list[Layout] = []
    for index, row in enumerate(rows[: _MAX_TITLE_ROWS + 1]):
        message = fields.find_message(row, column)
        if message is None and column is None and _filled(row) > 1:
            message = fields.find_message_loosely(row) if _is_header(rows, index) else None
        if message is None or (column is None and _is_data(rows, index, message)):
            continue
        if sum(_filled(above) >= _filled(row) for above in rows[:index]) <= _MAX_WIDE_TITLE_ROWS:
            found.append(_with_header(row, index, message))
    # A title such as "Messages" also names the column, but the real header is wider.
    return max(found, key=lambda layout: _filled(layout.header or ()), default=None)


def find_layout(rows: Sequence[Cells], column: str | None) -> Layout:
    """Return the layout of the table that starts with `rows`, or ask for `--column`."""
    if layout := named_layout(rows, column):
        return layout
    start = _first_full_row(rows)
    has_header = _is_header(rows, start)
    width = usual_width(rows[start:])
    if column is None:
        message = _prose_column(rows[start + has_header :], rows[start] if has_header else ())
        problem = "cannot tell which column holds the messages"
    else:
        is_number = column.isdecimal() and len(column) < 6 and 1 <= int(column) <= width
        message = int(column) - 1 if is_number else None
        problem = f"there is no column {column!r}"
    if message is None:
        raise ReadError(
            f"{problem}; give a name or number with --column. "
            f"Columns: {fields.list_names(rows[start])}"
        )
    guessed = column is None and width > 1
    if has_header:
        return _with_header(rows[start], start, message, guessed=guessed)
    # With no header to end it, a title cannot be told from a message: scan what has the column.
    skip = next((n for n, row in enumerate(rows[:start]) if _cell(row, message)), start)
    return Layout(skip, None, width, message, guessed=guessed)


def usual_width(rows: Sequence[Cells]) -> int:
    """Return the commonest number of cells in `rows`, the greater in a tie."""
    counts = Counter(map(len, rows))
    return max(counts, key=lambda width: (counts[width], width))


def _with_header(row: Cells, index: int, message: int, *, guessed: bool = False) -> Layout:
    width = max(len(row), message + 1)
    return Layout(
        index + 1, row, width, message, fields.find_id(row), fields.find_sender(row), guessed
    )


def _cell(row: Cells, index: int) -> str:
    return row[index].strip() if index < len(row) else ""


def _filled(row: Cells) -> int:
    return sum(bool(cell.strip()) for cell in row)


def _first_full_row(rows: Sequence[Cells]) -> int:
    counts = sorted(map(_filled, rows))
    needed = min(counts[len(counts) // 2], 2)
    return next(index for index, row in enumerate(rows) if _filled(row) >= needed)


def _is_data(rows: Sequence[Cells], index: int, message: int) -> bool:
    """Whether the "sms" or "text" in this row is a value, as in a column of channels."""
    row = rows[index]
    if fields.find_id(row) is not None or fields.find_sender(row) is not None:
        return False
    repeats = sum(other != row and _cell(other, message) == _cell(row, message) for other in rows)
    return repeats > 1 or any(
        len(_WORD.findall(cell)) > 8 or (n < message and _NUMBER_OR_DATE.fullmatch(cell.strip()))
        for n, cell in enumerate(row)
    )


def _is_header(rows: Sequence[Cells], index: int) -> bool:
    """Whether this row reads as names: short, not numbers, and not values of their columns."""
    row = rows[index]
    names = [(n, cell.strip()) for n, cell in enumerate(row) if cell.strip()]
    return len(names) > 1 and all(
        len(name) <= 40
        and _NAME.fullmatch(name)
        and not any(other != row and _cell(other, n) == name for other in rows)
        for n, name in names
    )


def _prose_column(rows: Sequence[Cells], header: Cells) -> int | None:
    """Return the only column that holds sentences."""
    words: Counter[int] = Counter()
    for row in rows:
        for index, cell in enumerate(row):
            if cell.strip() and not fields.is_annotation(_cell(header, index)):
                words[index] += len(_WORD.findall(cell[:1000]))
    if len(words) == 1 and not header:
        return next(iter(words))
    if rows and usual_width(rows) == 1:
        return 0
    prose = [index for index, count in words.items() if count >= _PROSE_WORDS * len(rows)]
    return prose[0] if len(prose) == 1 else None
