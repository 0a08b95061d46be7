"""Model downloads, against a stand-in for the hub on loopback."""

import hashlib
import os
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

from scamshield.pretrained import ModelUnavailableError, fetch

WEIGHTS = bytes(range(256)) * 4000
FETCH = "from scamshield.pretrained import fetch; print(fetch('acme/voice', 'model.bin'))"


class Hub(BaseHTTPRequestHandler):
    def do_HEAD(self):
        self.server.requests.append((self.command, self.path))
        is_served = self.path.endswith("/model.bin") and self.command not in self.server.refused
        self.send_response(200 if is_served else 403)
        self.send_header("X-Repo-Commit", "a" * 40)
        self.send_header("ETag", hashlib.sha256(WEIGHTS).hexdigest())
        self.send_header("Content-Length", str(len(WEIGHTS) if is_served else 0))
        self.end_headers()
        return is_served

    def do_GET(self):
        if self.do_HEAD():
            self.wfile.write(WEIGHTS)

    def log_message(self, *_):
        pass


@pytest.fixture
def hub():
    with ThreadingHTTPServer(("127.0.0.1", 0), Hub) as server:
        server.requests, server.refused = [], set()
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


def start_fetch(hub, home: Path) -> subprocess.Popen:
    variables = {
        "PATH": os.environ["PATH"],
        "HOME": str(home),
        "HF_ENDPOINT": f"http://127.0.0.1:{hub.server_port}",
        "HF_HUB_DISABLE_TELEMETRY": "1",
    }
    return subprocess.Popen(
        [sys.executable, "-c", FETCH],
        env=variables,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def test_several_processes_share_one_download_and_later_ones_ask_for_nothing(hub, tmp_path):
    outputs = [process.communicate() for process in [start_fetch(hub, tmp_path) for _ in range(3)]]
    (path,) = {Path(output.strip()) for output, _ in outputs}
    assert path.is_relative_to(tmp_path), outputs
    assert path.read_bytes() == WEIGHTS
    assert sum(method == "GET" and url.endswith("/model.bin") for method, url in hub.requests) == 1

    hub.requests.clear()
    assert Path(start_fetch(hub, tmp_path).communicate()[0].strip()) == path
    assert hub.requests == []


def test_a_failed_download_names_the_model_and_is_not_taken_for_a_whole_one(hub, tmp_path):
    hub.refused.add("GET")
    _, errors = start_fetch(hub, tmp_path).communicate()
    assert "ModelUnavailableError: could not download model.bin of acme/voice" in errors

    hub.refused.clear()
    assert Path(start_fetch(hub, tmp_path).communicate()[0].strip()).read_bytes() == WEIGHTS


def test_a_folder_stands_in_for_the_hub(tmp_path):
    (tmp_path / "model.bin").write_bytes(WEIGHTS)
    assert fetch(str(tmp_path), "model.bin") == tmp_path / "model.bin"
    with pytest.raises(ModelUnavailableError, match=r"has no config\.json"):
        fetch(str(tmp_path), "config.json")
