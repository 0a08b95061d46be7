"""Draw a call's risk over time for a terminal."""

import shutil
import textwrap
from bisect import bisect_left
from dataclasses import dataclass, field

import typer

from scamshield.calls.pipeline import Update
from scamshield.calls.state import Call, RaisedAlert
from scamshield.cli.scan_text import printable

_BLOCKS = " ▁▂▃▄▅▆▇█"
_ROW_POINTS = 20
_MARGIN = 6
_MAX_WIDTH = 100
_QUOTED_WORDS = 16
_BAND_COLOURS = ((80, "bright_red"), (60, "red"), (35, "yellow"), (0, "green"))
_LABEL_COLOURS = {"FRAUD": "red", "SPAM": "yellow", "UNCERTAIN": "yellow", "SAFE": "green"}


@dataclass(slots=True)
class Timeline:
    """The score at the end of each chunk, and each alert with the words that led to it."""

    seconds: list[float] = field(default_factory=list)
    scores: list[int] = field(default_factory=list)
    alerts: list[tuple[RaisedAlert, str]] = field(default_factory=list)
    note: str | None = None
    recognition_failed: bool = False
    _words: list[str] = field(default_factory=list)

    def add(self, update: Update) -> None:
        """Take in the next update."""
        risk = update.assessment
        self.seconds.append(update.call.elapsed_seconds)
        self.scores.append(risk.risk_score)
        if update.alert:
            quote = " ".join([*self._words, *risk.transcript.split()][-_QUOTED_WORDS:])
            self.alerts.append((update.call.alerts[-1], quote))
        self._words = [*self._words, *risk.settled.split()][-_QUOTED_WORDS:]
        self.note = risk.uncertainty_note
        self.recognition_failed |= update.asr_engine in ("unavailable", "error")


def clock_time(seconds: float) -> str:
    """Write a time as minutes and seconds."""
    return "{}:{:02}".format(*divmod(round(seconds), 60))


def draw(file: str, call: Call, timeline: Timeline) -> str:
    """Return the verdict, the chart and the alerts."""
    width = min(max(shutil.get_terminal_size().columns, 40), _MAX_WIDTH)
    label = call.final_call_label
    facts = f"peak risk {call.max_risk_score}, peak pressure {call.max_cpi:.0f}"
    if call.voice.scores:
        facts += f", voice {call.voice.classification}"
    lines = [
        f"{printable(file)}: {typer.style(label, fg=_LABEL_COLOURS[label], bold=True)} ({facts})",
        *_chart(timeline, width - _MARGIN - 1),
    ]
    for raised, quote in timeline.alerts:
        alert = raised.alert
        kind = typer.style(alert.alert_type, fg=_colour(raised.risk_score), bold=True)
        lines.append(f"{clock_time(raised.elapsed_seconds):>5} {kind} (risk {raised.risk_score})")
        advice = dict.fromkeys([alert.recommended_action, alert.recommended_action_local])
        for text in (f'"{quote}"' if quote else "", alert.reason_summary, *advice):
            lines += _indented(text, width)
    if not timeline.alerts:
        lines += _indented("No alert.", width)
    return "\n".join([*lines, *_indented(timeline.note or "", width), ""])


def _chart(timeline: Timeline, width: int) -> list[str]:
    total = max(timeline.seconds[-1], 0.001)

    def column_of(seconds: float) -> int:
        return min(int(seconds / total * width), width - 1)

    # A score holds from the end of its chunk, and a column shows the highest that falls in it.
    places = [column_of(seconds) for seconds in timeline.seconds]
    columns = []
    for column in range(width):
        first, last = bisect_left(places, column), bisect_left(places, column + 1)
        held = timeline.scores[first - 1] if first else 0
        columns.append(max(timeline.scores[first:last], default=held))
    rows = [
        f"{floor + _ROW_POINTS:>4} ┤" + "".join(_cell(score, floor) for score in columns).rstrip()
        for floor in range(100 - _ROW_POINTS, -1, -_ROW_POINTS)
    ]
    marked = {column_of(raised.elapsed_seconds) for raised, _ in timeline.alerts}
    axis = "".join("▲" if column in marked else "─" for column in range(width))
    times = "0:00".ljust(width // 2 - 2) + clock_time(total / 2)
    end = clock_time(total).rjust(width - len(times))
    return [*rows, f"{0:>4} └{axis}", " " * _MARGIN + times + end]


def _cell(score: int, floor: int) -> str:
    eighths = round(min(max(score - floor, 0), _ROW_POINTS) / _ROW_POINTS * 8)
    return typer.style(_BLOCKS[eighths], fg=_colour(score)) if eighths else " "


def _colour(score: int) -> str:
    return next(colour for least, colour in _BAND_COLOURS if score >= least)


def _indented(text: str, width: int) -> list[str]:
    return [" " * _MARGIN + line for line in textwrap.wrap(printable(text), width - _MARGIN)]
