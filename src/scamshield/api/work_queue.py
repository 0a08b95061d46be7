"""A bounded queue for heavy work, which runs off the event loop."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from anyio import CapacityLimiter, to_thread

# Room for 64 short recordings, or 9 of the largest.
PLACES = 64
PLACE_BYTES = 2 << 20

# Each thread can hold a decoded recording, and more of them than cores would finish no sooner.
_THREADS = min(os.cpu_count() or 1, 4)

_Result = TypeVar("_Result")


class QueueFullError(Exception):
    """The queue has no room for this input."""


class WorkQueue:
    """Has threads of its own, so that audio never holds up the text routes."""

    def __init__(self) -> None:
        self._threads = CapacityLimiter(_THREADS)
        self._free = PLACES

    @contextmanager
    def place(self, size_bytes: int) -> Iterator[None]:
        """Hold room for an input, or raise `QueueFullError`. Only for use on the event loop."""
        needed = 1 + size_bytes // PLACE_BYTES
        if needed > self._free:
            raise QueueFullError
        self._free -= needed
        try:
            yield
        finally:
            self._free += needed

    async def run(self, work: Callable[[], _Result]) -> _Result:
        """Run `work` when a thread is free. The caller holds a `place`."""
        return await to_thread.run_sync(work, limiter=self._threads)
