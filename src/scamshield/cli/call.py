"""`scamshield call`: replay recorded calls through the live pipeline."""

import json
import logging
from contextlib import closing
from typing import TYPE_CHECKING, Annotated, get_args

import typer

from scamshield.cli.failure import exit_on_bad_setup
from scamshield.cli.scan import OutputFormat
from scamshield.cli.scan_output import prepare_streams
from scamshield.cli.scan_text import printable, printable_json

if TYPE_CHECKING:
    from scamshield.calls.models import Models
    from scamshield.calls.state import Call, CallLanguage
    from scamshield.cli.call_chart import Timeline


def call(
    files: Annotated[
        list[str],
        typer.Argument(
            metavar="FILE...",
            help="A recording of any length, or a .txt with a turn a line; - is standard input.",
            show_default=False,
        ),
    ],
    language: Annotated[
        str, typer.Option(help="English, Hindi, Tamil, Telugu or Malayalam.")
    ] = "English",
    chunk_seconds: Annotated[
        float, typer.Option(min=0.5, max=30, help="How much is heard at a time.")
    ] = 2.0,
    output_format: Annotated[
        OutputFormat, typer.Option("--format", help="For a person, or one JSON object a line.")
    ] = OutputFormat.TEXT,
) -> None:
    """Replay each recording as a live call, and draw its fraud risk over time.

    Exit status: 0 all judged (whatever the verdict), 2 a file unreadable or a model unusable.
    """
    # Imported here, so that the other commands never load the audio libraries.
    from scamshield.audio import AudioError
    from scamshield.audio.asr import Options
    from scamshield.calls.models import Models
    from scamshield.calls.summary import CallSummary
    from scamshield.cli.call_chart import draw
    from scamshield.detection import model_name
    from scamshield.settings import load_settings

    spoken = _language(language)
    with exit_on_bad_setup():
        models = Models(Options.from_settings(load_settings()))
        model_name()
    prepare_streams()
    # A failure is reported below, with its cause, in place of the server's log line.
    for package in ("scamshield.calls", "scamshield.voice"):
        logging.getLogger(package).addHandler(logging.NullHandler())
    is_jsonl = output_format is OutputFormat.JSONL
    has_failed = False
    for file in files:
        try:
            ended, timeline = _replay(file, models, spoken, chunk_seconds)
        except (OSError, AudioError) as error:
            has_failed = True
            cause = getattr(error, "strerror", None) or str(error)
            typer.echo(printable(f"error: cannot read {file}: {cause}"), err=True)
            if is_jsonl:
                _print_row(file=file, status="error", error=cause, first_alert_seconds=None)
            continue
        if is_jsonl:
            _print_row(file=file, **CallSummary.of(ended).model_dump(mode="json"))
        else:
            typer.echo(draw(file, ended, timeline))
        for name, failed, why in (
            ("speech recognition", timeline.recognition_failed, models.failure),
            ("the voice model", ended.voice.failed, models.voice.failure),
        ):
            if failed:
                has_failed = True
                cause = why or "it failed as it ran"
                typer.echo(printable(f"error: {file} was judged without {name}: {cause}"), err=True)
    raise typer.Exit(2 if has_failed else 0)


def _language(name: str) -> "CallLanguage":
    from scamshield.calls.state import CallLanguage
    from scamshield.text import Language

    languages: tuple[CallLanguage, ...] = get_args(CallLanguage)
    for language in languages:
        if name.lower() in (language.lower(), Language[language.upper()]):
            return language
    raise typer.BadParameter(f"use one of {', '.join(languages)}", param_hint="--language")


def _replay(
    file: str, models: "Models", language: "CallLanguage", chunk_seconds: float
) -> tuple["Call", "Timeline"]:
    from rich.console import Console

    from scamshield.calls.pipeline import replay
    from scamshield.cli.call_chart import Timeline, clock_time
    from scamshield.cli.call_files import read_chunks

    timeline = Timeline()
    with (
        closing(read_chunks(file, chunk_seconds)) as chunks,
        Console(stderr=True).status("Listening") as status,
    ):
        for update in replay(models, chunks, language):
            timeline.add(update)
            status.update(f"Listening: {clock_time(update.call.elapsed_seconds)}")
    return update.call, timeline


def _print_row(**fields: object) -> None:
    typer.echo(printable_json(json.dumps(fields, ensure_ascii=False)))
