"""Fixtures that start ScamShield, in this process or as a real server on loopback."""

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import pytest

from scamshield.api import create_app
from scamshield.honeypot import Decoy
from scamshield.outbox import Resolver
from scamshield.settings import Settings
from tests.api.support import ADMIN_KEY, KEY, OTHER_KEY, Api, FakeClock, Server, no_names


@pytest.fixture(autouse=True)
def data_dir(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Path:
    """Keep every test away from the developer's own settings and data."""
    for name in list(os.environ):
        if name.startswith("SCAMSHIELD_") or name == "GROQ_API_KEY":
            monkeypatch.delenv(name)
    monkeypatch.setenv("SCAMSHIELD_DATA_DIR", str(tmp_path / "data"))
    return tmp_path / "data"


@pytest.fixture
def clock() -> FakeClock:
    return FakeClock()


@pytest.fixture
def make_api(clock: FakeClock) -> Iterator[Callable[..., Api]]:
    """Start an application in this process. Keyword arguments are its settings."""
    with ExitStack() as stack:

        def make(
            *, decoy: Decoy | None = None, resolver: Resolver = no_names, **settings: Any
        ) -> Api:
            keys = {"api_keys": f"{KEY},{OTHER_KEY}", "admin_keys": ADMIN_KEY}
            app = create_app(
                Settings(**keys | settings), clock=clock, decoy=decoy, resolver=resolver
            )
            return stack.enter_context(Api(app, headers={"x-api-key": KEY}))

        yield make


@pytest.fixture
def api(make_api: Callable[..., Api]) -> Api:
    return make_api()


@pytest.fixture
def start_server(tmp_path: Path) -> Iterator[Callable[..., Server]]:
    """Run `scamshield serve`. Keyword arguments are `SCAMSHIELD_*` variables."""
    with ExitStack() as stack:

        def start(*arguments: str, **variables: str) -> Server:
            server = Server(tmp_path, arguments, variables)
            stack.callback(server.stop)
            server.wait_until_ready()
            return server

        yield start
