"""A client of one live call, and things to say on it."""

import base64
from contextlib import ExitStack
from typing import Any

import numpy as np
import pytest
from starlette.websockets import WebSocketDisconnect

from tests.voice.sounds import RATE, wav

PREFIXES = ("/v1", "/api/voice-detection/v1")
START = "/v1/session/start"
FRAUD = (
    "Hello, I am calling from your bank.",
    "Your account will be blocked today.",
    "This is urgent, you must act immediately or the police will arrest you.",
    "Tell me the OTP right now.",
    "And read me your card number and CVV.",
)
DEMAND = "I am calling from your bank. Your account is blocked. Tell me the OTP right now."
SMALL_TALK = "Hi, are we still meeting for lunch tomorrow?"
SILENCE = np.zeros(2 * RATE)


def audio(content: bytes | np.ndarray, label: str = "wav") -> dict[str, Any]:
    content = content if isinstance(content, bytes) else wav(content)
    return {"audioFormat": label, "audioBase64": base64.b64encode(content).decode()}


def cut(samples: np.ndarray, seconds: float = 2) -> list[np.ndarray]:
    size = round(seconds * RATE)
    return [samples[start : start + size] for start in range(0, len(samples), size)]


def close_of(socket: Any) -> tuple[int, str]:
    """Return the code and reason with which the server closes a socket."""
    with pytest.raises(WebSocketDisconnect) as closed:
        socket.receive_text()
    return closed.value.code, closed.value.reason


def turned_away(client: Any, url: str, **options: Any) -> tuple[int, str]:
    with client.websocket_connect(url, **options) as socket:
        return close_of(socket)


class LiveCall:
    """A call that has been started. Its chunks go over HTTP or its WebSocket."""

    def __init__(self, client, language="English", prefix="/v1", over_socket=False):
        response = client.post(f"{prefix}/session/start", json={"language": language})
        assert response.status_code == 200, response.text
        self.client, self.started = client, response.json()
        self.id = self.started["session_id"]
        self.url = f"{prefix}/session/{self.id}"
        self._stack = ExitStack()
        self.socket = None
        if over_socket:
            self.socket = self._stack.enter_context(client.websocket_connect(self.url + "/stream"))

    def send(self, body: Any) -> dict[str, Any]:
        """Return the answer to a chunk, be it an update or an error."""
        if self.socket:
            self.socket.send_json(body)
            return self.socket.receive_json()
        return self.post(body).json()

    def post(self, body: Any) -> Any:
        return self.client.post(self.url + "/chunk", json=body)

    def say(self, text: str) -> dict[str, Any]:
        return _accepted(self.send({"text": text}))

    def play(self, content: bytes | np.ndarray, label: str = "wav", **fields) -> dict[str, Any]:
        return _accepted(self.send(audio(content, label) | fields))

    def get(self, what: str, **query: Any) -> dict[str, Any]:
        return _accepted(self.client.get(f"{self.url}/{what}", params=query).json())

    def end(self) -> dict[str, Any]:
        return _accepted(self.client.post(self.url + "/end").json())

    def close(self) -> None:
        self._stack.close()


def _accepted(answer: dict[str, Any]) -> dict[str, Any]:
    assert answer["status"] == "success", answer
    return answer
