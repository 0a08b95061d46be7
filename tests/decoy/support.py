"""Openers, a quick way to hold a conversation, and an OpenAI-compatible server on loopback."""

import json
import re
import threading
import uuid
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from scamshield import Language, ScamType
from scamshield.honeypot.decoy import make_decoy, persona_for
from scamshield.honeypot.decoy.lines import book
from scamshield.honeypot.turns import Incoming, answer, receive, with_own_words
from scamshield.storage import Conversation

NOW = datetime(2026, 3, 1, tzinfo=UTC)
LANGUAGES = ("en", "hi", "hinglish")
FEE = {
    "en": "Congratulations! You have won Rs 25 lakh in the KBC lottery. I am Rahul Sharma. Pay Rs 5000 processing fee now to claim the prize.",
    "hi": "बधाई हो! आपने केबीसी लॉटरी में 25 लाख जीते हैं। इनाम पाने के लिए तुरंत 5000 रुपये प्रोसेसिंग फीस जमा करें।",
    "hinglish": "Badhai ho! Aapne KBC lottery me 25 lakh jeete hain. Inaam lene ke liye turant Rs 5000 processing fees jama karo.",
}

decoy = cache(make_decoy)


class Chat:
    """A conversation that is already judged a scam, so that no test rests on the detector."""

    def __init__(self, scam_type="lottery", language="en", seed=0):
        self.conversation = Conversation(
            str(uuid.UUID(int=seed, version=4)), "owner", NOW, NOW, Language(language),
            scam_detected=True, scam_type=ScamType(scam_type), persona=persona_for(ScamType(scam_type)),
        )  # fmt: skip
        self.language = language
        self.replies = []

    def say(self, text):
        turn = self._receive(text)
        self.last = decoy().reply(turn.conversation)
        # The state makes the same trip through JSON as it does in the database.
        stored = replace(self.last, state=json.loads(json.dumps(self.last.state)))
        self.conversation = answer(turn, stored, NOW).conversation
        self.replies.append(self.last.text)
        return self.last.text

    def recall(self, his, ours):
        """Add an exchange that the decoy took no part in."""
        self.conversation = with_own_words(self._receive(his).conversation, ours, NOW)

    def made(self, *prefixes):
        """Whether the last reply holds a line of a move that starts with one of these."""
        return uses(self.replies[-1], self.language, *prefixes)

    def _receive(self, text):
        return receive(self.conversation, Incoming(text), NOW, stop_on_intelligence=False)


def uses(text, language, *prefixes):
    return any(
        _pattern(line.template).search(text)
        for move, lines in book(language).items()
        if move.startswith(prefixes)
        for line in lines
    )


@cache
def _pattern(template):
    fixed = re.split(r"\{\w+\}|\[[^\]]*\]|<[^>]*>", template)
    parts = filter(None, (part.strip(" ,") for part in fixed))
    return re.compile(".{0,60}?".join(map(re.escape, parts)) or "(?!)", re.IGNORECASE)


def completion(content, finish_reason="stop", tokens=300):
    choice = {"message": {"role": "assistant", "content": content}, "finish_reason": finish_reason}
    return 200, {"choices": [choice], "usage": {"total_tokens": tokens}}, {}


def failure(status, code=None, message="Refused.", headers=None):
    return status, {"error": {"message": message, "code": code}}, headers or {}


class LlmServer(ThreadingHTTPServer):
    """Gives `answers` in order and then repeats the last. "hang" and "drip" never finish."""

    daemon_threads = True
    request_queue_size = 64

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/v1"
        self.answers, self.requests, self.other_paths = [], [], []
        self.models_status = 200
        self.released = threading.Event()
        self.arrivals = threading.Semaphore(0)
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def stop(self):
        self.released.set()
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.other_paths.append(self.path)
        self._send(self.server.models_status, {"data": []}, {})

    def do_POST(self):
        server, body = self.server, self.rfile.read(int(self.headers.get("content-length", 0)))
        if self.path != "/v1/chat/completions":
            server.other_paths.append(self.path)
            return self._send(200, {}, {})
        server.requests.append(json.loads(body) | {"authorization": self.headers["authorization"]})
        answer = server.answers.pop(0) if len(server.answers) > 1 else server.answers[0]
        server.arrivals.release()
        with suppress(OSError):
            if answer == "hang":
                server.released.wait()
            elif answer == "drip":
                self.send_response(200)
                self.end_headers()
                while not server.released.wait(0.02):
                    self.wfile.write(b" ")
            else:
                self._send(*answer)
        return None

    def _send(self, status, body, headers):
        content = body if isinstance(body, bytes) else json.dumps(body).encode()
        self.send_response(status)
        for name, value in {"content-length": len(content), **headers}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *_):
        pass
