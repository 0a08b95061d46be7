"""Measure how full an engine is, so that a call can be refused before all of them lag."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_MEMORY_SECONDS = 5.0


class Meter:
    """The share of recent time for which `slots` workers were busy. Safe between threads.

    It goes by the wall clock, so that cores taken by other programs count too.
    """

    def __init__(self, slots: int, clock: Callable[[], float] = time.monotonic) -> None:
        self._slots, self._clock = slots, clock
        self._lock = threading.Lock()
        self._busy = 0
        self._average, self._updated = 0.0, clock()

    def read(self) -> float:
        """Return an average that forgets with a time constant of five seconds."""
        return self._advance(0)

    @contextmanager
    def working(self) -> Iterator[None]:
        """Count one more piece of work for as long as the block runs."""
        self._advance(1)
        try:
            yield
        finally:
            self._advance(-1)

    def _advance(self, change: int) -> float:
        with self._lock:
            now, level = self._clock(), self._busy / self._slots
            kept = math.exp((self._updated - now) / _MEMORY_SECONDS)
            self._average, self._updated = level + (self._average - level) * kept, now
            self._busy += change
            return self._average
