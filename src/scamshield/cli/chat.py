"""`scamshield chat`: play the scammer, and see what the decoy says and learns."""

import io
import secrets
import sys
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, closing
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Annotated

import typer

from scamshield.cli.failure import exit_on_bad_setup
from scamshield.cli.scan_output import prepare_streams
from scamshield.cli.scan_text import printable
from scamshield.detection import InvalidTextError

if TYPE_CHECKING:
    from scamshield.honeypot import Honeypot, Turn


def chat(
    sender: Annotated[
        str | None, typer.Option(help="The SMS header or phone number that you write from.")
    ] = None,
) -> None:
    """Play the scammer, one message a line. Nothing is kept afterwards."""
    # Imported here, so that the other commands do not wait for the database libraries.
    from pydantic import SecretStr

    from scamshield.honeypot import Honeypot
    from scamshield.honeypot.decoy import make_decoy, open_llm
    from scamshield.settings import load_settings
    from scamshield.storage import Store

    prepare_streams()
    # Made-up identifiers must not end up among the real ones, so the store is a throwaway.
    with exit_on_bad_setup(), TemporaryDirectory(prefix="scamshield-chat-") as folder:
        secret = SecretStr(secrets.token_hex(32))
        settings = load_settings().model_copy(
            update={"data_dir": Path(folder), "database_url": None, "secret_key": secret}
        )
        with closing(Store(settings)) as store, ExitStack() as stack:
            if llm := open_llm(settings):
                stack.callback(llm.close)
            stop = settings.stop_on_intelligence
            _converse(Honeypot(store, decoy=make_decoy(llm), stop_on_intelligence=stop), sender)


def _converse(honeypot: "Honeypot", sender: str | None) -> None:
    from scamshield.honeypot import DecoyUnavailableError, Incoming, SessionExpiredError
    from scamshield.keys import ANONYMOUS

    typer.echo("You are the scammer. Type a message; /quit or Ctrl-D leaves.")
    session_id = str(uuid.uuid4())
    shown: set[str] = set()
    for text in _messages():
        try:
            turn = honeypot.engage(ANONYMOUS, Incoming(text, sender), session_id)
        except InvalidTextError as error:
            typer.echo(f"error: {error}", err=True)
            continue
        except DecoyUnavailableError as error:
            typer.echo(f"error: the LLM failed: {error}", err=True)
            continue
        except SessionExpiredError as error:
            typer.echo(str(error))
            return
        _show(turn, shown)
        if reason := turn.conversation.ended_reason:
            typer.echo(f"The decoy has left the conversation ({reason.replace('_', ' ')}).")
            return


def _messages() -> Iterator[str]:
    typed = sys.stdin.isatty()
    if isinstance(sys.stdin, io.TextIOWrapper):
        sys.stdin.reconfigure(encoding=None if typed else "utf-8-sig", errors="replace")
    while True:
        try:
            text = input("you> " if typed else "").strip()
        except (EOFError, KeyboardInterrupt):
            typer.echo()
            return
        if text == "/quit":
            return
        if text:
            if not typed:
                typer.echo(f"you> {printable(text)}")
            yield text


def _show(turn: "Turn", shown: set[str]) -> None:
    from scamshield.honeypot import findings

    conversation = turn.conversation
    verdict = f"scam probability {conversation.confidence:.2f}"
    if turn.reply is None:
        typer.secho(f"  not a scam so far ({verdict}), so the decoy stays silent", dim=True)
        return
    typer.secho(f"{conversation.persona}> {printable(turn.reply.text)}", fg="green")
    scam_type = conversation.scam_type or "scam"
    typer.secho(f"  turn {conversation.turn_count}, {scam_type}, {verdict}", dim=True)
    for finding in findings(conversation):
        line = f"  found {finding.entity.kind}: {printable(finding.entity.value)}"
        if not finding.incidental and line not in shown:
            shown.add(line)
            typer.secho(line, fg="cyan")
