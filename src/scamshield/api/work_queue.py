"""A bounded queue for heavy work, which runs off the event loop."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from anyio import CapacityLimiter, to_thread

MAX_WAITING = 32

# Each thread can hold a decoded recording, and more of them than cores would finish no sooner.
_THREADS = min(os.cpu_count() or 1, 4)

_Result = TypeVar("_Result")


class QueueFullError(Exception):
    """Every place in the queue is taken."""


class WorkQueue:
    """Has threads of its own, so that audio never holds up the text routes."""

    def __init__(self) -> None:
        self._threads = CapacityLimiter(_THREADS)
        self._free = MAX_WAITING

    @contextmanager
    def place(self) -> Iterator[None]:
        """Hold a place, or raise `QueueFullError`. Only for use on the event loop."""
        if not self._free:
            raise QueueFullError
        self._free -= 1
        try:
            yield
        finally:
            self._free += 1

    async def run(self, work: Callable[[], _Result]) -> _Result:
        """Run `work` when a thread is free. The caller holds a `place`."""
        return await to_thread.run_sync(work, limiter=self._threads)
