"""Sample messages and small clients shared by the server's tests."""

import os
import signal
import socket
import sqlite3
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from contextlib import closing, suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

import httpx
from fastapi.testclient import TestClient

KEY, OTHER_KEY, ADMIN_KEY = "first-test-key", "second-test-key", "admin-test-key"
ENGAGE, BATCH = "/api/v1/honeypot/engage", "/api/v1/honeypot/batch"
SESSION, HEALTH = "/api/v1/honeypot/session/", "/api/v1/health"
SESSION_ID = "3f2b8c1e-7a4d-4e6f-9b05-c1d2e3f4a5b6"

LOTTERY = "Congratulations! You have won Rs 25 lakh in the KBC lottery. Share your OTP now to claim the prize."
POLICE = "This is Mumbai Police. An arrest warrant is issued in your name for money laundering. Pay the fine now or you will be arrested today."
BANK = "Your bank account will be blocked today. Share your debit card number, CVV and OTP immediately to stop it."
HINDI = "आपका बैंक खाता आज बंद हो जाएगा। चालू रखने के लिए तुरंत अपना ओटीपी बताएं।"
HINGLISH = "Aapka bank khata aaj band ho jayega, turant apna OTP batao warna paise nahi milenge"
TAMIL = "உங்கள் வங்கி கணக்கு இன்று முடக்கப்படும். உடனே உங்கள் OTP எண்ணை எங்களுக்கு அனுப்பவும்."
HARMLESS = "Hi, are we still meeting for lunch tomorrow?"


class FakeClock:
    """A clock that moves only when told to."""

    def __init__(self) -> None:
        self.now = datetime(2026, 3, 1, 9, 30, tzinfo=UTC)

    def __call__(self) -> datetime:
        return self.now

    def advance(self, *, minutes: float) -> None:
        self.now += timedelta(minutes=minutes)


class Api(TestClient):
    """A client of an application in this process."""

    def say(self, message: str, **fields: Any) -> dict[str, Any]:
        """Send a message in the tests' usual session, and expect it to be accepted."""
        response = self.post(ENGAGE, json={"message": message, "session_id": SESSION_ID} | fields)
        assert response.status_code == 200, response.text
        return dict(response.json())

    def stored(self) -> dict[str, Any]:
        """Fetch the tests' usual session."""
        response = self.get(SESSION + SESSION_ID)
        assert response.status_code == 200, response.text
        return dict(response.json())


def error_of(response: Any) -> tuple[int, str]:
    """Return the status and code of an error, checking the shape that all errors share."""
    body = response.json()
    assert body["status"] == "error"
    assert body["error"]["message"]
    return response.status_code, body["error"]["code"]


def sql(data_dir: Path, statement: str) -> list[tuple[Any, ...]]:
    """Run a statement on the database as an operator would, from outside."""
    with closing(sqlite3.connect(data_dir / "scamshield.db")) as connection, connection:
        connection.execute("PRAGMA foreign_keys=ON")
        return connection.execute(statement).fetchall()


async def no_names(host: str) -> list[str]:
    """A resolver that knows no name, so that no test looks one up."""
    raise socket.gaierror(socket.EAI_NONAME, "unknown")


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


class Server:
    """A `scamshield serve` process and a client of it."""

    def __init__(self, folder: Path, arguments: Sequence[str], variables: Mapping[str, str]):
        self.port = free_port()
        self._stdout, self._stderr = (folder / f"{self.port}.{end}" for end in ("out", "log"))
        settings = {f"SCAMSHIELD_{k}": v for k, v in {"API_KEYS": KEY, **variables}.items()}
        with self._stdout.open("w") as stdout, self._stderr.open("w") as stderr:
            self.process = subprocess.Popen(
                [sys.executable, "-m", "scamshield", "serve", f"--port={self.port}", *arguments],
                env=os.environ | settings,
                stdout=stdout,
                stderr=stderr,
                start_new_session=True,
            )
        self.http = httpx.Client(
            base_url=f"http://127.0.0.1:{self.port}",
            headers={"x-api-key": KEY},
            timeout=60,
            trust_env=False,
        )

    @property
    def notices(self) -> str:
        return self._stdout.read_text()

    @property
    def log(self) -> str:
        return self._stderr.read_text()

    def wait_until_ready(self) -> None:
        deadline = time.monotonic() + 90
        while self.process.poll() is None and time.monotonic() < deadline:
            with suppress(httpx.TransportError):
                self.http.get(HEALTH)
                return
            time.sleep(0.05)
        raise AssertionError(f"The server did not start:\n{self.log}")

    def stop(self) -> None:
        self.http.close()
        self.process.terminate()
        try:
            self.process.wait(timeout=30)
        except subprocess.TimeoutExpired:
            os.killpg(self.process.pid, signal.SIGKILL)
            raise
