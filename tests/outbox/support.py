"""A loopback server that receives callbacks, and ways to wait for them."""

import json
import ssl
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from email.message import Message
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any, NamedTuple


class Post(NamedTuple):
    path: str
    headers: Message
    content: bytes
    status: int

    @property
    def body(self) -> Any:
        return json.loads(self.content)


class Receiver(ThreadingHTTPServer):
    """Answers each post with `status` and `extra_headers`, once `gate` is open."""

    def __init__(self, tls: ssl.SSLContext | None = None) -> None:
        super().__init__(("127.0.0.1", 0), _Handler)
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.url = f"http://127.0.0.1:{self.server_port}/hook"
        self.status = 200
        self.extra_headers: dict[str, str] = {}
        self.posts: list[Post] = []
        self.connections = 0
        self.gate = threading.Event()
        self.gate.set()
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def verify_request(self, request: Any, client_address: Any) -> bool:
        self.connections += 1
        return True

    def accepted(self, count: int) -> list[Post]:
        """Wait until this many posts have been answered with 200, and return them."""
        eventually(lambda: sum(post.status == 200 for post in self.posts) >= count)
        return [post for post in self.posts if post.status == 200]

    def stop(self) -> None:
        self.gate.set()
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    server: Receiver

    def do_POST(self) -> None:
        content = self.rfile.read(int(self.headers["content-length"]))
        post = Post(self.path, self.headers, content, self.server.status)
        self.server.posts.append(post)
        self.server.gate.wait()
        with suppress(ConnectionError):
            self.send_response(post.status)
            for name, value in self.server.extra_headers.items():
                self.send_header(name, value)
            self.end_headers()

    def log_message(self, format: str, *args: Any) -> None:
        pass


def eventually(condition: Callable[[], Any]) -> Any:
    """Return the first true value of `condition`. The limit only stops a hung test."""
    deadline = time.monotonic() + 90
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)
    return value
