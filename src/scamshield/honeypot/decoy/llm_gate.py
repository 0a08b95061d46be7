"""Decides whether the LLM may be called: circuit breaker, pauses, token budget and a cap."""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from limits import RateLimitItemPerDay, RateLimitItemPerMinute
from limits.storage import MemoryStorage
from limits.strategies import FixedWindowRateLimiter

from scamshield.honeypot.decoy.seam import DecoyUnavailableError

FAILURES_TO_OPEN = 3
OPEN_SECONDS = 30.0
# Each call holds one of the server's threads, so most of them must stay free for other requests.
MOST_CALLS_AT_ONCE = 8

now = time.monotonic


class Gate:
    """The state of one LLM, shared by the threads of a process."""

    def __init__(self, tokens_per_minute: int, tokens_per_day: int) -> None:
        self.problem = ""
        self._lock = threading.Lock()
        self._failures = 0
        self._calls = 0
        self._shut_until = 0.0
        self._spending = FixedWindowRateLimiter(MemoryStorage())
        limits = (RateLimitItemPerMinute(tokens_per_minute), RateLimitItemPerDay(tokens_per_day))
        self._budgets = [limit for limit in limits if limit.amount]

    @property
    def is_shut(self) -> bool:
        """Whether calls are being held back after a failure."""
        return now() < self._shut_until

    @contextmanager
    def admit(self, tokens: int) -> Iterator[None]:
        """Reserve a call and its tokens, or raise `DecoyUnavailableError`."""
        with self._lock:
            if self.is_shut:
                raise self.refusal()
            # After the breaker's pause, one call goes first to see if the service is back.
            if self._calls >= (1 if self._failures >= FAILURES_TO_OPEN else MOST_CALLS_AT_ONCE):
                raise DecoyUnavailableError("too many calls at once", 1)
            for budget in self._budgets:
                if not self._spending.test(budget, cost=tokens):
                    wait = self._spending.get_window_stats(budget).reset_time - time.time()
                    raise DecoyUnavailableError("token budget spent", max(1, math.ceil(wait)))
            self.charge(tokens)
            self._calls += 1
        try:
            yield
        finally:
            with self._lock:
                self._calls -= 1

    def charge(self, tokens: int) -> None:
        """Count tokens against the budgets."""
        for budget in self._budgets if tokens > 0 else ():
            self._spending.hit(budget, cost=tokens)

    def succeeded(self) -> None:
        """Close the breaker. A pause that another call was just told to keep still holds."""
        with self._lock:
            self._failures = 0
            if not self.is_shut:
                self.problem = ""

    def failed(self, problem: str, pause_seconds: float = 0.0) -> None:
        """Count a failure, and hold calls back if it asks for that or is one too many."""
        with self._lock:
            self._failures += 1
            if not pause_seconds and self._failures >= FAILURES_TO_OPEN:
                pause_seconds = OPEN_SECONDS
            if now() + pause_seconds >= self._shut_until:
                self._shut_until, self.problem = now() + pause_seconds, problem

    def refusal(self) -> DecoyUnavailableError:
        """Return the error for the latest problem, with how long a client should wait."""
        wait = self._shut_until - now()
        return DecoyUnavailableError(
            self.problem, math.ceil(wait if 0 < wait < math.inf else OPEN_SECONDS)
        )
