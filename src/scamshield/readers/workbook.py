"""XLSX workbooks.

Even in read-only mode openpyxl loads every distinct string of a workbook, which here is every
message. This reads the few parts that matter and keeps those strings on disk.
"""

import posixpath
import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from decimal import Decimal
from itertools import islice
from zipfile import ZipFile

from scamshield.readers.archive import open_member
from scamshield.readers.table import MAX_COLUMNS, Row, Table
from scamshield.readers.types import MAX_ROW_CHARS, ROW_TOO_LONG, Item, Notice, ReadError
from scamshield.readers.xml_events import Event, xml_events

WORKBOOK_PART = "xl/workbook.xml"
_MAX_PARTS = 10_000
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_COLUMN_LETTERS = re.compile(r"[A-Z]{1,3}")
_FLOAT = re.compile(r"-?\d{1,20}(?:\.\d{1,20})?(?:[eE]\+?\d{1,2})?")


def read_workbook(archive: ZipFile, column: str | None) -> Iterator[Item]:
    """Yield the messages of every sheet that has them, and a notice for each that does not."""
    # An empty name asks SQLite for a temporary database, which it deletes on closing.
    with closing(sqlite3.connect("")) as strings:
        try:
            book = _Workbook(archive, strings)
        except sqlite3.Error as error:
            raise ReadError(
                f"cannot keep the workbook's text in a temporary file ({error})"
            ) from None
        named = {name for name in book.sheets if Table(book.rows(name), column).is_named}
        problems: list[str] = []
        found = False
        for name in book.sheets:
            table = Table(book.rows(name), column)
            if table.is_empty:
                continue
            # Beside a sheet that names its messages, prose on another is a cover note.
            if named and name not in named:
                yield Notice(f"sheet {name!r} was left out: no header names a message column")
                continue
            try:
                items = table.read()
            except ReadError as error:
                problems.append(f"sheet {name!r}: {error}")
                continue
            found = True
            yield from items
        if problems and not found:
            raise ReadError("; ".join(problems[:5]))
        yield from (Notice(f"left out {problem}") for problem in problems)


class _Workbook:
    def __init__(self, archive: ZipFile, strings: sqlite3.Connection) -> None:
        self._archive = archive
        self._strings = strings
        strings.execute("CREATE TABLE strings (number INTEGER PRIMARY KEY, text TEXT)")
        worksheets: dict[str, str] = {}
        for link in self._elements("xl/_rels/workbook.xml.rels", "Relationship"):
            path = posixpath.normpath(posixpath.join("/xl", link.get("Target", ""))).lstrip("/")
            if link.get("Type", "").endswith("/worksheet"):
                worksheets[link.get("Id", "")] = path
            elif link.get("Type", "").endswith("/sharedStrings"):
                self._store_strings(path)
        self.sheets: dict[str, str] = {}
        for sheet in self._elements(WORKBOOK_PART, "sheet"):
            link_id = next((value for key, value in sheet.items() if key.endswith(":id")), "")
            if link_id in worksheets:
                self.sheets[sheet.get("name", link_id)] = worksheets.pop(link_id)

    def _events(self, part: str) -> Iterator[Event]:
        return xml_events(open_member(self._archive, part))

    def _elements(self, part: str, wanted: str) -> Iterator[dict[str, str]]:
        found = (
            attrs for kind, name, attrs in self._events(part) if (kind, name) == ("start", wanted)
        )
        return islice(found, _MAX_PARTS)

    def _store_strings(self, part: str) -> None:
        events = self._events(part)
        texts = (_text(events, "si") for kind, name, _ in events if (kind, name) == ("start", "si"))
        self._strings.executemany("INSERT OR REPLACE INTO strings VALUES (?, ?)", enumerate(texts))

    def rows(self, sheet: str) -> Iterator[Row]:
        """Yield the rows of `sheet`. Its declared dimensions are often wrong, and are ignored."""
        events = self._events(self.sheets[sheet])
        number = width = 0
        for kind, name, attributes in events:
            if (kind, name) == ("start", "row"):
                declared = attributes.get("r", "")
                number = int(declared) if declared.isdecimal() else number + 1
                cells, error = self._cells(events)
                # Empty cells are not stored, but a table's rows are all as wide as its header.
                width = max(width, min(len(cells), 100))
                cells += [""] * (width - len(cells))
                yield Row(f"sheet {sheet!r}, row {number}", cells, error)

    def _cells(self, events: Iterator[Event]) -> tuple[list[str], str | None]:
        cells: list[str] = []
        index, size = -1, 0
        for kind, name, attributes in events:
            if (kind, name) == ("end", "row"):
                break
            if (kind, name) != ("start", "c"):
                continue
            index = _column_index(attributes.get("r", ""), index + 1)
            text = self._value(_text(events, "c"), attributes.get("t", "n"))
            size += MAX_ROW_CHARS + 1 if text is None else len(text)
            if text and size <= MAX_ROW_CHARS and index < MAX_COLUMNS:
                cells += [""] * (index + 1 - len(cells))
                cells[index] = text
        return cells, ROW_TOO_LONG if size > MAX_ROW_CHARS else None

    def _value(self, text: str | None, cell_type: str) -> str | None:
        if text and cell_type == "s":
            query = "SELECT text FROM strings WHERE number = ?"
            found = self._strings.execute(query, (text.strip(),)).fetchone()
            if found is None:
                raise ReadError("the workbook is damaged (a cell refers to a missing string)")
            text = found[0]
        if not text:
            return text
        if cell_type == "n" and _FLOAT.fullmatch(text):
            # A phone number or id may be stored as 9.19876543210E+11 or 7.0.
            return f"{Decimal(text).normalize():f}"
        if cell_type == "e":
            return ""  # A formula's failure, such as #N/A.
        return re.sub(r"\r\n?", "\n", _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text))


def _text(events: Iterator[Event], element: str) -> str | None:
    """Return the text up to the end of `element`, or None if it is too long to keep."""
    parts: list[str] = []
    size = 0
    is_value = is_pronunciation = False
    for kind, name, _ in events:
        if kind == "text":
            if is_value and not is_pronunciation:
                size += len(name)
                if size <= MAX_ROW_CHARS:
                    parts.append(name)
        elif name == element:
            break
        elif name == "rPh":
            is_pronunciation = kind == "start"
        else:
            is_value = kind == "start" and name in ("t", "v")
    return "".join(parts) if size <= MAX_ROW_CHARS else None


def _column_index(reference: str, default: int) -> int:
    letters = _COLUMN_LETTERS.match(reference)
    if not letters:
        return default
    index = 0
    for letter in letters[0]:
        index = index * 26 + ord(letter) - ord("A") + 1
    return index - 1
