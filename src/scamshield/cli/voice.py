"""`scamshield voice`: say whether recorded voices are synthetic."""

import io
import json
import logging
import sys
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, BinaryIO

import typer

from scamshield.cli.failure import exit_on_bad_setup
from scamshield.cli.scan import OutputFormat
from scamshield.cli.scan_output import prepare_streams
from scamshield.cli.scan_text import printable, printable_json

if TYPE_CHECKING:
    from scamshield.audio import Samples
    from scamshield.voice import VoiceVerdict

MAX_PIPED_BYTES = 100 << 20

_COLOURS = {"AI_GENERATED": "red", "HUMAN": "green", "UNCERTAIN": "yellow"}


def voice(
    files: Annotated[
        list[str],
        typer.Argument(
            metavar="FILE...",
            help="MP3, WAV, FLAC, Ogg, Opus, M4A, MP4, WebM, AMR or .ulaw; - is standard input.",
            show_default=False,
        ),
    ],
    output_format: Annotated[
        OutputFormat, typer.Option("--format", help="For a person, or one JSON object a line.")
    ] = OutputFormat.TEXT,
) -> None:
    """Say whether each recording is of a person or of a synthetic voice.

    Exit status: 0 all judged (whatever the verdict), 2 a file unreadable or the model unusable.
    """
    # Imported here, so that the other commands never load the audio libraries.
    from scamshield.audio import AudioError
    from scamshield.settings import load_settings
    from scamshield.voice import Doubt, VoiceModel, check_voice

    with exit_on_bad_setup():
        settings = load_settings()
    prepare_streams()
    # A failure is reported below, with its cause, in place of the server's log line.
    logging.getLogger("scamshield.voice").addHandler(logging.NullHandler())
    is_jsonl = output_format is OutputFormat.JSONL
    model, any_unreadable, model_failed = VoiceModel(), False, False
    for file in files:
        try:
            samples = _read(file)
        except (OSError, AudioError) as error:
            any_unreadable = True
            cause = getattr(error, "strerror", None) or str(error)
            typer.echo(printable(f"error: cannot read {file}: {cause}"), err=True)
            if is_jsonl:
                _print_row(file=file, classification=None, p_synthetic=None, error=cause)
            continue
        verdict = check_voice(samples, model, abstain=settings.voice_abstain)
        model_failed |= verdict.doubt is Doubt.MODEL_FAILED
        if is_jsonl:
            _print_row(file=file, **asdict(verdict))
        else:
            _print_for_person(file, verdict)
    if model_failed:
        model.load()
        cause = model.failure or "it failed as it ran"
        typer.echo(f"error: the voice model cannot be used: {cause}", err=True)
    raise typer.Exit(2 if any_unreadable or model_failed else 0)


def _read(name: str) -> "Samples":
    from scamshield.audio import decode

    if name == "-":
        return decode(seekable(sys.stdin.buffer))
    with Path(name).open("rb") as file:
        label = Path(name).suffix.removeprefix(".").lower()
        return decode(file if file.seekable() else seekable(file), label=label)


def seekable(pipe: BinaryIO) -> BinaryIO:
    """Hold a pipe's content, since MP4 keeps its index at the end."""
    from scamshield.audio import AudioError

    content = pipe.read(MAX_PIPED_BYTES + 1)
    if len(content) > MAX_PIPED_BYTES:
        raise AudioError(f"a pipe may bring at most {MAX_PIPED_BYTES >> 20} MB; name the file")
    return io.BytesIO(content)


def _print_row(**fields: object) -> None:
    typer.echo(printable_json(json.dumps(fields, ensure_ascii=False)))


def _print_for_person(file: str, verdict: "VoiceVerdict") -> None:
    label = typer.style(verdict.classification, fg=_COLOURS[verdict.classification], bold=True)
    confidence = "" if verdict.doubt else f" (confidence {verdict.confidence:.0%})"
    typer.echo(f"{printable(file)}: {label}{confidence}")
    typer.echo(f"  {verdict.explanation}")
    if verdict.recommended_action:
        typer.echo(f"  {verdict.recommended_action}")
