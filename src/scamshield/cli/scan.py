"""`scamshield scan`: judge a message, or every message in files."""

import os
import sys
from enum import StrEnum
from typing import Annotated

import typer

from scamshield.cli.failure import exit_on_bad_setup
from scamshield.cli.scan_output import JsonLinesReport, PersonReport, Report, prepare_streams
from scamshield.cli.scan_run import STDIN, Scan, Status
from scamshield.detection import model_name
from scamshield.readers import InputFormat, ReadError, ReadOptions, Split, check_encoding


class OutputFormat(StrEnum):
    """Whom the results are for."""

    TEXT = "text"
    JSONL = "jsonl"


def scan(
    files: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[FILE]...",
            help="Text, CSV, XLSX, JSON, JSONL, .eml or a WhatsApp export; - is standard input.",
            show_default=False,
        ),
    ] = None,
    text: Annotated[str | None, typer.Option(help="Scan this message.")] = None,
    sender: Annotated[
        str | None,
        typer.Option(help="The SMS header or phone number, for messages that do not give one."),
    ] = None,
    output_format: Annotated[
        OutputFormat, typer.Option("--format", help="For a person, or one JSON object a line.")
    ] = OutputFormat.TEXT,
    column: Annotated[
        str | None,
        typer.Option(help="The messages' column (name, or number from 1) or JSON field."),
    ] = None,
    encoding: Annotated[
        str | None, typer.Option(help="The code page of files that are not Unicode, e.g. cp1252.")
    ] = None,
    split: Annotated[Split, typer.Option(help="What is one message in plain text.")] = Split.LINE,
    input_format: Annotated[
        InputFormat | None, typer.Option(help="Read the input as this, whatever it looks like.")
    ] = None,
) -> None:
    """Judge messages and show the evidence.

    Exit status: 0 all scanned (scam or not), 1 some rows unreadable, 2 a file unreadable.
    """
    if text is not None and files:
        raise typer.BadParameter("give either --text or files, not both")
    if text is None and not files and (sys.stdin is None or sys.stdin.isatty()):
        raise typer.BadParameter('give a file, a message with --text "...", or pipe messages in')
    try:
        if encoding is not None:
            check_encoding(encoding)
    except ReadError as error:
        raise typer.BadParameter(str(error), param_hint="--encoding") from None

    with exit_on_bad_setup():
        model_name()
    prepare_streams()
    is_jsonl = output_format is OutputFormat.JSONL
    report: Report = JsonLinesReport() if is_jsonl else PersonReport(explain_all=text is not None)
    run = Scan(report, ReadOptions(input_format, encoding, column, split), sender)
    try:
        status = run.files(files or [STDIN]) if text is None else run.text(text)
    except OSError as error:
        # Python would otherwise try to flush the same output again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            raise typer.Exit(Status.CLOSED_PIPE) from None
        run.complain(f"error: cannot write the results: {error.strerror}")
        status = Status.FAILED
    raise typer.Exit(status)
