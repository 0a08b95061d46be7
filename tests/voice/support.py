"""Speech to test with, and the requests that carry it."""

import base64
import json
import shutil
import subprocess
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pytest

from scamshield.audio import decode

VOICE, VOICE_HEALTH = "/api/voice-detection", "/health"
CORPUS = Path(__file__).parents[3] / "shared" / "data" / "audio"
SCRIPT = "Your account will be blocked today. Please read me the code that we have just sent you."


def run_tool(name: str, *arguments: str, feed: bytes = b"") -> bytes:
    if not shutil.which(name):
        pytest.skip(f"needs the {name} package")
    return subprocess.run([name, *arguments], input=feed, capture_output=True, check=True).stdout


@cache
def robot() -> np.ndarray:
    """About 5 s of a formant synthesiser, which is as plainly synthetic as a voice can be."""
    return decode(run_tool("espeak-ng", "-v", "en-us", "--stdout", SCRIPT))


def people(language: str, count: int) -> list[np.ndarray]:
    """Human clips of 4 s or more that the detector was not trained on."""
    if not (CORPUS / "manifest.jsonl").is_file():
        pytest.skip("needs the labelled recordings in ../shared/data/audio")
    rows = map(json.loads, (CORPUS / "manifest.jsonl").read_text("utf-8").splitlines())
    files = sorted(
        row["file"]
        for row in rows
        if (row["voice"], row["lang"], row["train_ok"]) == ("human", language, False)
        and row["seconds"] >= 4
    )
    assert len(files) >= count
    return [decode((CORPUS / file).read_bytes()) for file in files[:count]]


def body(recording: bytes, label: str = "wav", **fields: Any) -> dict[str, Any]:
    text = base64.b64encode(recording).decode()
    return {"language": "English", "audioFormat": label, "audioBase64": text} | fields


def check(client: Any, recording: bytes, label: str = "wav", **fields: Any) -> dict[str, Any]:
    """Send a recording, and expect an answer."""
    response = client.post(VOICE, json=body(recording, label, **fields))
    assert response.status_code == 200, response.text
    return dict(response.json())


def refusal(response: Any) -> tuple[int, str]:
    """Return the status and message of an error, checking the contract's shape."""
    error = response.json()
    assert error["status"] == "error"
    assert set(error) <= {"status", "message", "details"}
    return response.status_code, error["message"]


def unreadable(client: Any, recording: bytes, label: str = "mp3") -> str:
    """Send a recording, padded to the least size, and return why it got a 400."""
    status, message = refusal(client.post(VOICE, json=body(recording.ljust(100, b"\n"), label)))
    assert status == 400, message
    return message
