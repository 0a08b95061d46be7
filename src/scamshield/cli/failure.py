"""Reports a set-up that cannot work, without a traceback."""

from collections.abc import Iterator
from contextlib import contextmanager

import typer

from scamshield.detection import ModelError


@contextmanager
def exit_on_bad_setup() -> Iterator[None]:
    """Turn a bad setting or model into its message and exit status 2."""
    from scamshield.settings import SetupError

    try:
        yield
    except (SetupError, ModelError) as error:
        typer.echo(f"error: {error}", err=True)
        raise typer.Exit(2) from None
