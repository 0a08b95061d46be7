"""`scamshield keys`: show the keys that ScamShield generated."""

from enum import StrEnum
from typing import Annotated

import typer

from scamshield.cli.failure import exit_on_bad_setup


class Kind(StrEnum):
    """The keys that a client can present."""

    API = "api"
    ADMIN = "admin"


def keys(
    kind: Annotated[
        Kind | None, typer.Argument(help="Print only this key, for use in a script.")
    ] = None,
) -> None:
    """Show the generated API and admin keys, making them if this is the first use."""
    from scamshield.keys import access_keys
    from scamshield.settings import SetupError, load_settings

    with exit_on_bad_setup():
        settings = load_settings()
        for each in [kind] if kind else Kind:
            variable = f"SCAMSHIELD_{each.upper()}_KEYS"
            configured = settings.admin_keys if each is Kind.ADMIN else settings.api_keys
            if configured and kind:
                raise SetupError(f"No {each} key is generated while {variable} is set.")
            shown = f"set in {variable}" if configured else access_keys(settings, each.value)[0]
            typer.echo(shown if kind else f"{each:5} {shown}")
