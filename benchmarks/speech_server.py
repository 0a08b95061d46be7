"""A real server with a throwaway store, for the speech benchmarks."""

import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import httpx

KEY = "benchmark-key"


@contextmanager
def speech_server() -> Iterator[tuple[httpx.Client, int]]:
    """Yield a keyed client and the server's process id, once its voice model has loaded."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "scamshield", "serve", f"--port={port}"]
    with tempfile.TemporaryDirectory() as folder:
        settings = {"DATA_DIR": folder, "API_KEYS": KEY, "LOG_LEVEL": "warning"}
        env = os.environ | {f"SCAMSHIELD_{name}": value for name, value in settings.items()}
        headers = {"x-api-key": KEY, "content-type": "application/json"}
        url = f"http://127.0.0.1:{port}"
        with (
            subprocess.Popen(command, env=env, stdout=subprocess.DEVNULL) as process,
            httpx.Client(base_url=url, headers=headers, timeout=600, trust_env=False) as client,
        ):
            try:
                _wait_for_model(client, process)
                yield client, process.pid
            finally:
                process.terminate()


def _wait_for_model(client: httpx.Client, process: subprocess.Popen[bytes]) -> None:
    status = "loading"
    while status == "loading" and process.poll() is None:
        time.sleep(0.2)
        with suppress(httpx.TransportError):
            status = client.get("/health").json()["model_status"]
    if status != "ready":
        raise SystemExit("The server or its voice model did not start.")
