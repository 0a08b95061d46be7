"""The `scamshield` command."""

from typing import Annotated

import typer

from scamshield._version import __version__
from scamshield.cli.call import call
from scamshield.cli.chat import chat
from scamshield.cli.keys import keys
from scamshield.cli.models import models
from scamshield.cli.scan import scan
from scamshield.cli.serve import serve
from scamshield.cli.voice import voice

# A traceback that shows local variables would print messages and keys.
app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for _command in (scan, voice, call, serve, chat, keys):
    app.command()(_command)
app.add_typer(models, name="models")


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"scamshield {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Detect message scams, keep the scammer talking and collect his identifiers."""


def main() -> None:
    """Run the command line."""
    app(prog_name="scamshield")
