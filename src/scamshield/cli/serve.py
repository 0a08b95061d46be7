"""`scamshield serve`: run the HTTP API."""

import socket
from typing import TYPE_CHECKING, Annotated

import typer

from scamshield.cli.failure import exit_on_bad_setup

if TYPE_CHECKING:
    from scamshield.settings import Settings

_GRACE_SECONDS = 20


def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=1, max=65535, help="The port to listen on.")] = 8000,
    workers: Annotated[int, typer.Option(min=1, help="The number of server processes.")] = 1,
) -> None:
    """Serve the honeypot API. Settings come from SCAMSHIELD_* environment variables."""
    # Imported here, so that the other commands do not wait for the web and database libraries.
    import uvicorn

    from scamshield.api import create_app
    from scamshield.api.call_requests import MAX_BODY_BYTES
    from scamshield.logs import logging_config
    from scamshield.settings import load_settings

    with exit_on_bad_setup():
        settings = load_settings()
        _check_workers(settings, workers)
        _check_address(host, port)
        # Made even when workers will make their own: keys and migrations come first, and once.
        app = create_app(settings)
    if workers > 1:
        app.state.services.store.close()
    _announce(settings, host, port)
    if workers > 1:
        typer.echo("warning: a live call is known only to the worker that started it.")
    uvicorn.run(
        app if workers == 1 else "scamshield.api:create_app",
        factory=workers > 1,
        host=host,
        port=port,
        workers=workers,
        log_config=logging_config(settings.log_level),
        # Its access log would quote paths and queries; the application writes a safe one.
        access_log=False,
        # A client could otherwise choose the address that it is rate-limited under.
        proxy_headers=False,
        server_header=False,
        ws_max_size=MAX_BODY_BYTES,
        # Audio hardly compresses, and a few compressed bytes could unpack to the whole limit.
        ws_per_message_deflate=False,
        timeout_graceful_shutdown=_GRACE_SECONDS,
    )


def _check_workers(settings: "Settings", workers: int) -> None:
    from scamshield.settings import SetupError

    if workers > 1 and settings.rate_limits == "on":
        raise SetupError(
            f"Rate limits are counted in one process, so {workers} workers would each allow the "
            "full limit. Use one worker, or set SCAMSHIELD_RATE_LIMITS=off and limit at a proxy."
        )


def _check_address(host: str, port: int) -> None:
    from scamshield.settings import SetupError

    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        socket.create_server((host, port), family=family).close()
    except OSError as error:
        reason = str(error.strerror).partition(" (")[0]
        raise SetupError(
            f"Cannot listen on {host} port {port}: {reason}. Choose another --host or --port."
        ) from None


def _announce(settings: "Settings", host: str, port: int) -> None:
    from scamshield.settings import ignored_variables

    url = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
    typer.echo(f"Starting ScamShield. Try it at {url}/docs")
    typer.echo(f"Data folder: {settings.data_dir}")
    if not (settings.api_keys and settings.admin_keys):
        typer.echo("To see the generated keys, run: scamshield keys")
    if settings.honeypot_auth == "open":
        typer.echo(f"The honeypot routes need no key: whoever can reach {url} can use them.")
    for name in ignored_variables():
        typer.echo(f"warning: {name} is set, but this version does not support it and ignores it.")
