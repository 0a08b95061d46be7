"""Time the honeypot API against its latency targets: `python -m benchmarks.api_latency`.

Starts a real server on loopback with a throwaway SQLite store and durable commits. The exit
status is 1 if a target is missed.
"""

import argparse
import http.client
import json
import math
import os
import platform
import random
import socket
import subprocess
import sys
import time
import uuid
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from scamshield.settings import Settings
from scamshield.storage import Store

_OPENER = "Your bank account will be blocked today. Share your OTP immediately to stop it."
_FOLLOW_UPS = (
    "Why are you so slow? Do it now.",
    "Pay the Rs 10 fee to kyc.desk@ybl",
    "ok",
    "Or use account 1234567890123, IFSC SBIN0001234, and call 9000012345",
)
_TURNS = 20
_CLIENTS = 50


class Result(NamedTuple):
    """Timings, and the limit on their given percentile."""

    name: str
    times_ms: list[float]
    percentile: int
    limit_ms: float

    def at(self, percentile: int) -> float:
        """Return the time that this share of the requests met."""
        return sorted(self.times_ms)[math.ceil(len(self.times_ms) * percentile / 100) - 1]

    @property
    def met(self) -> bool:
        """Whether the target was met."""
        return self.at(self.percentile) < self.limit_ms


class Client:
    """One kept-alive connection. `http.client` leaves more of the processor to the server."""

    def __init__(self, port: int) -> None:
        self._connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)

    def time(self, path: str, body: dict[str, str] | None = None) -> float:
        """Make a request that must succeed, and return its milliseconds."""
        content = json.dumps(body).encode() if body else None
        headers = {"content-type": "application/json", "x-api-key": "benchmark"}
        started = time.perf_counter()
        self._connection.request("POST" if body else "GET", f"/api/v1/{path}", content, headers)
        response = self._connection.getresponse()
        answer = response.read()
        if response.status != 200:
            raise RuntimeError(f"{path} gave {response.status}: {answer!r}")
        return (time.perf_counter() - started) * 1000

    def close(self) -> None:
        """Close the connection."""
        self._connection.close()


@contextmanager
def _server(data_dir: str) -> Iterator[int]:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
    settings = {"DATA_DIR": data_dir, "API_KEYS": "benchmark", "RATE_LIMITS": "off"}
    process = subprocess.Popen(
        [sys.executable, "-m", "scamshield", "serve", f"--port={port}"],
        env=os.environ | {f"SCAMSHIELD_{name}": value for name, value in settings.items()},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    try:
        for _ in range(600):
            try:
                socket.create_connection(("127.0.0.1", port)).close()
                break
            except ConnectionRefusedError:
                time.sleep(0.1)
        yield port
    finally:
        process.terminate()
        process.wait()


def _converse(port: int, session_id: str) -> list[float]:
    texts = [_OPENER, *(_FOLLOW_UPS[turn % len(_FOLLOW_UPS)] for turn in range(_TURNS - 1))]
    with closing(Client(port)) as client:
        return [
            client.time("honeypot/engage", {"message": text, "session_id": session_id})
            for text in texts
        ]


def _paced(port: int, seconds: int) -> list[float]:
    times_ms = []
    started = time.monotonic()
    with closing(Client(port)) as client:
        for number in range(max(1, seconds * 100 // 60)):
            time.sleep(max(0, started + number * 0.6 - time.monotonic()))
            times_ms.append(client.time("honeypot/engage", {"message": _OPENER}))
    return times_ms


def _queries(data_dir: str, session_ids: list[str]) -> list[float]:
    times_ms = []
    with closing(Store(Settings(data_dir=Path(data_dir)))) as store:
        for session_id in session_ids:
            started = time.perf_counter()
            if store.load(session_id, None) is None:
                raise RuntimeError(f"session {session_id} was not stored")
            times_ms.append((time.perf_counter() - started) * 1000)
    return times_ms


def _measure(port: int, data_dir: str, paced_seconds: int) -> Iterator[Result]:
    alone = [ms for _ in range(5) for ms in _converse(port, str(uuid.uuid4()))]
    yield Result("TC-2.2.5 engage, one client", alone, 95, 2000)

    session_ids = [str(uuid.uuid4()) for _ in range(_CLIENTS * 2)]
    started = time.perf_counter()
    with ThreadPoolExecutor(_CLIENTS) as pool:
        crowd = [
            ms for each in pool.map(lambda id_: _converse(port, id_), session_ids) for ms in each
        ]
    rate = len(crowd) / (time.perf_counter() - started)
    yield Result(f"AC-4.1.6 engage, {_CLIENTS} clients ({rate:.0f} a second)", crowd, 95, 2000)

    yield Result("TC-4.1.6 engage, 100 a minute", _paced(port, paced_seconds), 100, 2000)

    sample = random.Random(0).choices(session_ids, k=200)
    yield Result("TC-5.1.4 query by session id", _queries(data_dir, sample), 95, 100)
    with closing(Client(port)) as client:
        fetches = [client.time(f"honeypot/session/{session_id}") for session_id in sample]
        yield Result("AC-4.3.4 session of 20 turns", fetches, 95, 500)
        yield Result("AC-4.2.3 health", [client.time("health") for _ in range(200)], 95, 100)


def main() -> int:
    """Print a table of the timings."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=60, help="length of the paced load")
    seconds = parser.parse_args().seconds
    # The operator's own settings could point this at a real database.
    for name in [name for name in os.environ if name.startswith("SCAMSHIELD_")]:
        del os.environ[name]
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n")
    print("| Case | Requests | p50 ms | p95 ms | Max ms | Target | Met |\n" + "|---" * 7 + "|")
    missed = False
    with TemporaryDirectory() as data_dir, _server(data_dir) as port:
        for result in _measure(port, data_dir, seconds):
            figures = " | ".join(f"{result.at(percentile):.1f}" for percentile in (50, 95, 100))
            target = f"p{result.percentile} < {result.limit_ms}"
            met = "yes" if result.met else "NO"
            print(f"| {result.name} | {len(result.times_ms)} | {figures} | {target} | {met} |")
            missed |= not result.met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
