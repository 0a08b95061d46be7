"""A stand-in for the platform, which keeps the history and sends it with each turn."""

from typing import Any

ANALYZE, RESET, METRICS = "/api/guvi/analyze", "/api/v1/admin/reset", "/api/v1/admin/metrics"


def analyze(client: Any, **body: Any) -> dict[str, Any]:
    response = client.post(ANALYZE, json=body)
    assert response.status_code == 200, response.text
    return dict(response.json())


def entry(sender: str, text: str, timestamp: Any = None) -> dict[str, Any]:
    return {"sender": sender, "text": text, "timestamp": timestamp}


class Platform:
    def __init__(self, client: Any, session_id: str = "sess_1") -> None:
        self.client = client
        self.session_id = session_id
        self.history: list[dict[str, Any]] = []
        self.last: dict[str, Any] = {}

    def say(self, text: str) -> dict[str, Any]:
        message = entry("scammer", text)
        self.last = {
            "sessionId": self.session_id,
            "message": message,
            "conversationHistory": list(self.history),
        }
        body = self.resend()
        self.history += [message, entry("user", body["reply"])]
        return body

    def resend(self) -> dict[str, Any]:
        return analyze(self.client, **self.last)
