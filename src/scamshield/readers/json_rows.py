"""JSON Lines, and JSON documents that are or hold a list of messages."""

from collections.abc import Generator, Iterable, Iterator
from typing import Any, TextIO

from scamshield.readers.decoding import Line
from scamshield.readers.json_cursor import DECODER, BadValueError, Cursor, explain
from scamshield.readers.records import TURNS, is_record, read_record
from scamshield.readers.types import MAX_ROW_CHARS, ROW_TOO_LONG, BadRow, Message

# Under these names a list is the messages, whatever its first item looks like.
_LIST_NAMES = frozenset(
    {"messages", "texts", "sms", "data", "rows", "items", "records", "results", "conversations"}
)
_MAX_WRAPPERS = 4

Rows = Iterator[Message | BadRow]


def read_json_lines(lines: Iterable[Line], column: str | None) -> Rows:
    """Yield a message for each line that is not blank."""
    for line in lines:
        location = f"line {line.number}"
        if line.error:
            yield BadRow(location, line.error)
        elif text := line.text.strip():
            try:
                value = DECODER.decode(text.removesuffix(","))
            except (ValueError, RecursionError) as error:
                yield BadRow(location, explain(error))
            else:
                yield read_record(value, location, column)


def is_single_row(value: object, column: str | None) -> bool:
    """Whether `value` is one row, and not a wrapper such as {"message": "ok", "data": [...]}."""
    return (
        isinstance(value, dict)
        and is_record(value, column)
        and not any(
            isinstance(items, list) and items and _is_messages(name, items[0], value, column)
            for name, items in value.items()
        )
    )


def _is_messages(name: str, first: object, parent: dict[str, Any], column: str | None) -> bool:
    if name == TURNS:
        return False
    is_usual_name = name.casefold() in _LIST_NAMES
    if is_record(parent, column):
        return is_usual_name and is_record(first, column)
    return is_usual_name or name == column or is_record(first, column)


def read_json(stream: TextIO, column: str | None) -> Rows:
    """Yield the messages of each document in `stream`; `jq` writes several in a row."""
    cursor = Cursor(stream)
    while char := cursor.peek():
        location = f"line {cursor.line}"
        if char == "[":
            for place, value in _items(cursor):
                yield _row(value, place, column)
        elif char == "{":
            start = cursor.chars_read
            row = yield from _search(cursor, column, depth=0)
            if row is not None and cursor.chars_read - start > MAX_ROW_CHARS:
                yield BadRow(location, ROW_TOO_LONG)
            elif row is not None:
                yield _row(row, location, column)
        else:
            raise cursor.fail("a list or an object")
        cursor.take(",")


def _row(value: object, location: str, column: str | None) -> Message | BadRow:
    if isinstance(value, BadValueError):
        return BadRow(location, str(value))
    return read_record(value, location, column)


def _value(cursor: Cursor) -> Any:
    try:
        return cursor.value()
    except BadValueError as error:
        return error


def _items(cursor: Cursor) -> Iterator[tuple[str, Any]]:
    cursor.take("[")
    number = 0
    while not cursor.take("]"):
        if cursor.peek() in ("", "}"):
            raise cursor.fail("a value or ']'")
        number += 1
        # A minified document is all on line 1, so the item's number is given too.
        yield f"line {cursor.line}, item {number}", _value(cursor)
        if not cursor.take(",") and cursor.peek() not in ("]", "{"):
            raise cursor.fail("',' or ']'")


def _search(
    cursor: Cursor, column: str | None, depth: int
) -> Generator[Message | BadRow, None, dict[str, Any] | BadValueError | None]:
    """Yield the lists of messages in an object. If it has none, return it as a possible row."""
    cursor.take("{")
    start = cursor.chars_read
    row: dict[str, Any] = {}
    error: BadValueError | None = None
    found = False
    while not cursor.take("}"):
        if cursor.peek() != '"':
            raise cursor.fail("a field name in double quotes")
        name = str(_value(cursor))
        if not cursor.take(":"):
            raise cursor.fail("':'")
        value: Any
        if cursor.peek() == "[":
            value = yield from _search_list(cursor, name, row, column)
            found |= value is None
        elif cursor.peek() == "{" and depth < _MAX_WRAPPERS:
            value = yield from _search(cursor, column, depth + 1)
            found |= value is None
        else:
            value = _value(cursor)
        if isinstance(value, BadValueError):
            error = error or value
        elif cursor.chars_read - start <= MAX_ROW_CHARS and len(row) < 1000:
            row[name] = value
        if not cursor.take(",") and cursor.peek() != "}":
            raise cursor.fail("',' or '}'")
    return None if found else error or row


def _search_list(
    cursor: Cursor, name: str, parent: dict[str, Any], column: str | None
) -> Generator[Message | BadRow, None, list[Any] | BadValueError | None]:
    """Yield a list's items if they are messages. Otherwise return it."""
    start = cursor.chars_read
    items = _items(cursor)
    first = next(items, None)
    if first is None:
        return None if name.casefold() in _LIST_NAMES and not is_record(parent, column) else []
    if _is_messages(name, first[1], parent, column):
        yield _row(first[1], first[0], column)
        yield from (_row(value, place, column) for place, value in items)
        return None
    kept = [first[1], *(value for _, value in items if cursor.chars_read - start <= MAX_ROW_CHARS)]
    return next((value for value in kept if isinstance(value, BadValueError)), kept)
