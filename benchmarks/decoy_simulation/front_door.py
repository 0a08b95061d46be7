"""The product as a client sees it: the engage route, in this process, on a throwaway store."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from fastapi.testclient import TestClient

from scamshield.api import create_app
from scamshield.settings import Settings


@dataclass(frozen=True)
class Response:
    """The reply (empty when there is none) and the kinds and values listed so far."""

    reply: str
    detected: bool = True
    listed: frozenset[tuple[str, str]] = frozenset()
    ended: str | None = None


Engage = Callable[[str, str], Response]
"""Takes a session id and a message."""


@contextmanager
def front_door() -> Iterator[Engage]:
    """Start the product with its defaults: none of the operator's LLM, database or callback."""
    clean = {
        k: v for k, v in os.environ.items() if not k.upper().startswith(("SCAMSHIELD_", "GROQ_"))
    }
    with TemporaryDirectory() as folder, patch.dict(os.environ, clean, clear=True):
        key = "simulation-key"
        settings = Settings.model_validate(
            {
                "data_dir": Path(folder),
                "api_keys": key,
                "admin_keys": "simulation-admin-key",
                "rate_limits": "off",
                "log_level": "error",
            }
        )
        with TestClient(create_app(settings), headers={"x-api-key": key}) as client:

            def engage(session_id: str, message: str) -> Response:
                sent = {"session_id": session_id, "message": message}
                body = client.post("/api/v1/honeypot/engage", json=sent).raise_for_status().json()
                if not body["scam_detected"]:
                    return Response("", detected=False)
                listed = frozenset((row["kind"], row["value"]) for row in body["entities"])
                turn = body["engagement"]
                return Response(turn["agent_response"], True, listed, turn["ended_reason"])

            yield engage
