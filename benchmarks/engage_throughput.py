"""Compare engage with a bare durable route: `python -m benchmarks.engage_throughput`.

Both run as real one-worker servers on loopback, with SQLite synced at every commit. Fifty clients
hold scam conversations with each in alternate rounds, so that other load falls on both alike. The
exit status is 1 if a target is missed.
"""

import argparse
import asyncio
import json
import math
import os
import platform
import random
import socket
import sqlite3
import subprocess
import sys
import time
import uuid
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

from fastapi import FastAPI
from pydantic import BaseModel

CLIENTS = 50
MIN_SHARE = 1 / 6
MAX_P95_MS = 500

_PATH = "/api/v1/honeypot/engage"
_DATA_DIR = "SCAMSHIELD_DATA_DIR"
_OPENERS = (
    "Your bank account will be blocked today. Share your OTP immediately to stop it. Ref {n}",
    "Congratulations! You have won Rs {n} in the KBC lottery. Share your OTP now to claim it.",
    "This is Mumbai Police. A warrant is out in your name. Pay Rs {n} now or you will be arrested.",
    "आपका बैंक खाता आज बंद हो जाएगा। चालू रखने के लिए तुरंत अपना ओटीपी बताएं। शुल्क {n} रुपये।",
    "Aapka bank khata aaj band ho jayega, turant apna OTP batao warna Rs {n} kat jayenge",
)
_FOLLOW_UPS = (
    "Why are you so slow? Only {n} seconds are left, do it now.",
    "Pay the Rs 10 verification fee to kyc.desk{n}@ybl and send me the screenshot",
    "ok",
    "Or use account 12345678{n}, IFSC SBIN0001234, and call 90000{n}",
    "Open http://kyc-update-{n}.example/verify and enter your card details there",
    "What is your name, and which bank are you with?",
    "Sir jaldi karo, Rs {n} abhi bhejo warna account block ho jayega",
    "I am the senior officer from head office. Tell me the OTP that you received just now.",
)


class _Message(BaseModel):
    message: str
    session_id: str


def bare_app() -> FastAPI:
    """The yardstick: a route that parses the same body and commits it as one row."""
    database = sqlite3.connect(Path(os.environ[_DATA_DIR], "bare.db"))
    database.execute("PRAGMA journal_mode=WAL")
    database.execute("PRAGMA synchronous=FULL")
    database.execute("CREATE TABLE messages (id INTEGER PRIMARY KEY, session_id TEXT, text TEXT)")
    app = FastAPI()

    # On the event loop and one connection, so that it pays for no thread and no lock.
    @app.post(_PATH)
    async def store(body: _Message) -> dict[str, str]:
        with database:
            row = (body.session_id, body.message)
            database.execute("INSERT INTO messages (session_id, text) VALUES (?, ?)", row)
        return {"status": "success"}

    return app


@dataclass
class Target:
    """A running server, what each of its answers must hold, and what was measured on it."""

    name: str
    port: int
    pid: int
    expected: bytes
    times_ms: list[float] = field(default_factory=list)
    seconds: float = 0
    server_cpu_seconds: float = 0
    client_cpu_seconds: float = 0
    answered: int = 0

    @property
    def rate(self) -> float:
        """Requests a second."""
        return len(self.times_ms) / self.seconds

    def at(self, percentile: int) -> float:
        """Return the milliseconds that this share of the requests met."""
        return sorted(self.times_ms)[math.ceil(len(self.times_ms) * percentile / 100) - 1]


def _requests(chance: random.Random) -> Iterator[bytes]:
    """Yield conversations of 10 to 20 turns without end, each with its own identifiers."""
    while True:
        session_id = str(uuid.uuid4())
        follow_ups = chance.choices(_FOLLOW_UPS, k=chance.randint(9, 19))
        for line in (chance.choice(_OPENERS), *follow_ups):
            text = line.format(n=chance.randint(10_000, 99_999))
            body = json.dumps({"message": text, "session_id": session_id}).encode()
            head = (
                f"POST {_PATH} HTTP/1.1\r\nhost: localhost\r\nx-api-key: benchmark\r\n"
                f"content-type: application/json\r\ncontent-length: {len(body)}\r\n\r\n"
            )
            yield head.encode() + body


async def _client(target: Target, requests: Iterator[bytes], until: float) -> list[float]:
    # Bare sockets: an HTTP library would spend more on a request than the bare route does.
    reader, writer = await asyncio.open_connection("127.0.0.1", target.port)
    times_ms = []
    with closing(writer):
        while (started := time.perf_counter()) < until:
            writer.write(next(requests))
            head = await reader.readuntil(b"\r\n\r\n")
            length = int(head.partition(b"content-length:")[2].partition(b"\r")[0])
            body = await reader.readexactly(length)
            if not head.startswith(b"HTTP/1.1 200") or target.expected not in body:
                raise RuntimeError(f"{target.name} answered {head[:15]!r}: {body[:300]!r}")
            times_ms.append((time.perf_counter() - started) * 1000)
    target.answered += len(times_ms)
    return times_ms


async def _load(target: Target, scripts: list[Iterator[bytes]], seconds: float) -> list[float]:
    until = time.perf_counter() + seconds
    clients = await asyncio.gather(*(_client(target, script, until) for script in scripts))
    return [ms for times_ms in clients for ms in times_ms]


async def _measure(targets: list[Target], rounds: int, seconds: float) -> None:
    # A client carries its conversation on from round to round, so that long ones are measured.
    scripts = [[_requests(random.Random(seed)) for seed in range(CLIENTS)] for _ in targets]
    for target, script in zip(targets, scripts, strict=True):
        await _load(target, script, 1)
    for _ in range(rounds):
        for target, script in zip(targets, scripts, strict=True):
            wall, client, server = time.perf_counter(), time.process_time(), _cpu(target.pid)
            target.times_ms += await _load(target, script, seconds)
            target.seconds += time.perf_counter() - wall
            target.client_cpu_seconds += time.process_time() - client
            target.server_cpu_seconds += _cpu(target.pid) - server


def _cpu(pid: int) -> float:
    """Return the processor seconds that a process has used, or NaN off Linux."""
    try:
        fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    except OSError:
        return math.nan
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


@contextmanager
def _server(name: str, command: str, expected: bytes, folder: Path) -> Iterator[Target]:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
    # The operator's own settings could point this at a real database or a paid LLM.
    env = {k: v for k, v in os.environ.items() if not k.startswith(("SCAMSHIELD_", "GROQ_"))}
    env |= {
        _DATA_DIR: str(folder),
        "SCAMSHIELD_API_KEYS": "benchmark",
        "SCAMSHIELD_RATE_LIMITS": "off",
    }
    log = folder / f"{port}.log"
    with log.open("w") as output:
        arguments = [sys.executable, "-m", *command.split(), f"--port={port}"]
        process = subprocess.Popen(arguments, env=env, stdout=output, stderr=output)
    try:
        while True:
            if process.poll() is not None:
                raise RuntimeError(f"{name} did not start:\n{log.read_text()}")
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.1)
        yield Target(name, port, process.pid, expected)
    finally:
        process.terminate()
        process.wait()


def _check_stored(database: Path, expected: int) -> None:
    with closing(sqlite3.connect(database)) as connection:
        (stored,) = connection.execute("SELECT count(*) FROM messages").fetchone()
    if stored != expected:
        raise RuntimeError(f"{database.name} holds {stored} messages, not {expected}")


def _report(bare: Target, engage: Target) -> bool:
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n")
    print("| Route | Requests | A second | p50 ms | p95 ms | Server CPU ms | Client CPU ms |")
    print("|---" * 7 + "|")
    for target in (bare, engage):
        count = len(target.times_ms)
        print(
            f"| {target.name} | {count} | {target.rate:.0f} | {target.at(50):.0f} "
            f"| {target.at(95):.0f} | {target.server_cpu_seconds * 1000 / count:.2f} "
            f"| {target.client_cpu_seconds * 1000 / count:.2f} |"
        )
    share, p95_ms = engage.rate / bare.rate, engage.at(95)
    met = share >= MIN_SHARE and p95_ms < MAX_P95_MS
    print(
        f"\nEngage keeps {share:.3f} of the bare throughput (at least {MIN_SHARE:.3f}), "
        f"with p95 {p95_ms:.0f} ms (under {MAX_P95_MS}): {'met' if met else 'MISSED'}."
    )
    return met


def main() -> int:
    """Print both servers' figures and whether the targets are met."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=4, help="rounds for each server")
    parser.add_argument("--seconds", type=float, default=5, help="length of a round")
    parser.add_argument("--folder", help="a folder on the disk to test; not a RAM disk")
    options = parser.parse_args()
    yardstick = "uvicorn --factory benchmarks.engage_throughput:bare_app --no-access-log"
    with TemporaryDirectory(dir=options.folder) as name:
        folder = Path(name)
        with (
            _server("Bare", yardstick, b'"success"', folder) as bare,
            _server("Engage", "scamshield serve", b'"agent_response"', folder) as engage,
        ):
            asyncio.run(_measure([bare, engage], options.rounds, options.seconds))
        _check_stored(folder / "bare.db", bare.answered)
        _check_stored(folder / "scamshield.db", engage.answered * 2)
    return int(not _report(bare, engage))


if __name__ == "__main__":
    sys.exit(main())
