"""Write results as JSON Lines or for a person."""

import io
import json
import os
import sys
from collections import Counter
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any, Protocol

import typer

from scamshield import Analysis, EntityKind
from scamshield.cli.scan_text import link_breaks, printable, printable_json
from scamshield.readers import BadRow, Message, RowId

_PREVIEW_CHARS = 70
_TEXT_CHARS = 1500
_MAX_LINES = 12
_ADDRESSES = (EntityKind.URL, EntityKind.EMAIL, EntityKind.UPI_LINK)
# Every line of a message is set off, so that none can pass for a line of the report.
_GUTTER = "  | "
_STYLES: dict[str, dict[str, Any]] = {
    "scam": {"fg": "red", "bold": True},
    "genuine": {"fg": "green"},
    "for": {"fg": "yellow", "bold": True},
    "identifier": {"fg": "cyan", "underline": True},
    "quiet": {"dim": True},
}


@dataclass(frozen=True, slots=True)
class Result:
    """A judged message. `file` is None for one given on the command line."""

    file: str | None
    id: RowId
    message: Message
    analysis: Analysis


@dataclass(slots=True)
class Totals:
    """What a run has seen so far."""

    messages: int = 0
    bad_rows: int = 0
    bad_files: int = 0
    scams: Counter[str] = field(default_factory=Counter)

    def add(self, analysis: Analysis) -> None:
        """Count a verdict."""
        self.messages += 1
        if analysis.scam_detected:
            self.scams[analysis.scam_type or "other"] += 1


class Report(Protocol):
    """Where results go."""

    def result(self, result: Result) -> None:
        """Write a verdict."""

    def bad_row(self, file: str, row_id: RowId, row: BadRow) -> None:
        """Mark the place of a row that standard error has already explained."""

    def finish(self, totals: Totals) -> None:
        """End the report."""


def prepare_streams() -> None:
    """Write UTF-8 to files and pipes whatever the locale, and never fail on a character."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        encoding = None if sys.stdout.isatty() else "utf-8"
        sys.stdout.reconfigure(encoding=encoding, errors="backslashreplace")


def _write(text: str) -> None:
    # Flushed each time, since a program may be waiting for this row before it sends the next.
    sys.stdout.write(text + "\n")
    sys.stdout.flush()


class JsonLinesReport:
    """One object a line, and one line for every row."""

    def result(self, result: Result) -> None:
        message = result.message
        self._object(
            {"id": result.id}
            | result.analysis.to_dict()
            | {"sender": message.author or message.sender}
            | {"file": result.file, "location": message.location or None}
        )

    def bad_row(self, file: str, row_id: RowId, row: BadRow) -> None:
        self._object({"id": row_id, "error": row.error, "file": file, "location": row.location})

    def finish(self, totals: Totals) -> None:
        """Write nothing: a summary would be a line with no row."""

    def _object(self, fields: dict[str, Any]) -> None:
        _write(printable_json(json.dumps(fields, ensure_ascii=False)))


class PersonReport:
    """Each scam with its evidence, a line for each other message, and a summary.

    The layout is plain strings, so nothing in a message can be taken for markup.
    """

    def __init__(self, *, explain_all: bool) -> None:
        self._explain_all = explain_all
        self._on_terminal = sys.stdout.isatty()
        self._in_colour = (
            self._on_terminal
            and not os.environ.get("NO_COLOR")
            and os.environ.get("TERM") != "dumb"
        )

    def result(self, result: Result) -> None:
        analysis, message = result.analysis, result.message
        verdict = (
            self._style("SCAM", "scam")
            if analysis.scam_detected
            else self._style("ok  ", "genuine")
        )
        heading = [f"{verdict} {analysis.confidence:4.0%}"]
        if analysis.scam_detected and analysis.scam_type:
            heading.append(analysis.scam_type.replace("_", " "))
        if result.file:
            name = "" if result.file == "-" else f"{printable(result.file)}, "
            own_id = "" if message.id is None else f" (id {self._quote(str(message.id))})"
            heading.append(self._style(name + self._quote(message.location) + own_id, "quiet"))
        if sender := message.author or message.sender:
            heading.append(f"from {self._quote(sender)}")
        if analysis.scam_detected or self._explain_all:
            _write("\n".join(["  ".join(heading), *self._details(message.text, analysis), ""]))
        else:
            preview = self._marked(message.text, analysis, _PREVIEW_CHARS, coloured=False)
            _write("  ".join(heading) + " | " + " ".join(preview.split()))

    def bad_row(self, file: str, row_id: RowId, row: BadRow) -> None:
        """Write nothing: the person has just seen it on standard error."""

    def finish(self, totals: Totals) -> None:
        if totals.bad_files and not totals.messages and not totals.bad_rows:
            return
        summary = f"Scanned {_count(totals.messages, 'message')}: "
        summary += _count(totals.scams.total(), "scam")
        if totals.scams:
            kinds = (f"{kind.replace('_', ' ')} {n:,}" for kind, n in totals.scams.most_common())
            summary += f" ({', '.join(kinds)})"
        for number, noun in ((totals.bad_rows, "row"), (totals.bad_files, "file")):
            if number:
                summary += f"; {_count(number, noun)} could not be read"
        _write(summary + ".")

    def _details(self, text: str, analysis: Analysis) -> list[str]:
        marked = self._marked(text, analysis, _TEXT_CHARS, coloured=True)
        lines = [_GUTTER + line for line in marked.split("\n") if line.strip()]
        addresses = [entity for entity in analysis.entities if entity.kind in _ADDRESSES]
        evidence = []
        for signal in sorted(analysis.signals, key=lambda signal: -abs(signal.weight)):
            sign = self._style("+", "for") if signal.weight > 0 else self._style("-", "genuine")
            has_address = any(a.start < signal.end and signal.start < a.end for a in addresses)
            quoted = (
                f': "{self._quote(signal.text, is_address=has_address)}"' if signal.text else ""
            )
            if signal.weight:
                evidence.append(f"  {sign} {self._quote(signal.description, 200)}{quoted}")
        identifiers = dict.fromkeys(
            f"  > {entity.kind.replace('_', ' ')}: "
            + self._quote(entity.value, 200, is_address=entity.kind in _ADDRESSES)
            + (" (uncertain)" if entity.needs_review else "")
            for entity in analysis.entities
        )
        return lines + _first_lines(list(dict.fromkeys(evidence))) + _first_lines(list(identifiers))

    def _marked(self, text: str, analysis: Analysis, limit: int, *, coloured: bool) -> str:
        """Return the start of `text`, made safe, with its evidence highlighted."""
        shown = text[:limit]
        styles = [""] * len(shown)
        if coloured:
            spans = [(s.start, s.end, "for") for s in analysis.signals if s.weight > 0]
            spans += [(e.start, e.end, "identifier") for e in analysis.entities]
            for start, end, style in spans:
                styles[start:end] = [style] * len(styles[start:end])
        addresses = [(e.start, e.end) for e in analysis.entities if e.kind in _ADDRESSES]
        pieces = []
        characters = zip(styles, self._defanged(shown, addresses), strict=True)
        for style, run in groupby(characters, key=lambda pair: pair[0]):
            lines = "".join(character for _, character in run).split("\n")
            pieces.append("\n".join(self._style(printable(line), style) for line in lines))
        return "".join(pieces) + ("..." if len(text) > limit else "")

    def _quote(self, text: str, limit: int = _PREVIEW_CHARS, *, is_address: bool = False) -> str:
        shown = text[:limit]
        safe = printable("".join(self._defanged(shown, [(0, limit)] if is_address else [])))
        return safe + ("..." if len(text) > limit else "")

    def _defanged(self, text: str, addresses: list[tuple[int, int]]) -> list[str]:
        """Return a string for each character. Nothing in a file or pipe can be clicked."""
        breaks = link_breaks(text, addresses) if self._on_terminal else set()
        return [f"[{char}]" if at in breaks else char for at, char in enumerate(text)]

    def _style(self, text: str, style: str) -> str:
        return typer.style(text, **_STYLES[style]) if self._in_colour and style and text else text


def _first_lines(lines: list[str]) -> list[str]:
    left_out = len(lines) - _MAX_LINES
    more = [f"    and {left_out:,} more (--format jsonl has them all)"] if left_out > 0 else []
    return lines[:_MAX_LINES] + more


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
