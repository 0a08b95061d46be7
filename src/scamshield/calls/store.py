"""Where calls are kept between chunks, and for how long."""

import asyncio
import math
from collections.abc import Callable
from contextlib import AbstractAsyncContextManager
from datetime import datetime
from typing import Protocol
from weakref import WeakValueDictionary

from cachetools import TTLCache

from scamshield.calls.state import Call

ACTIVE_SECONDS = 1800
ENDED_SECONDS = 300


class CallStore(Protocol):
    """All that workers would have to share. What passes through it is JSON, and never audio."""

    async def load(self, session_id: str) -> Call | None:
        """Return a call, unless it has expired."""

    async def save(self, call: Call) -> None:
        """Keep a call for `ACTIVE_SECONDS` from now, or for `ENDED_SECONDS` if it has ended."""

    def lock(self, session_id: str) -> AbstractAsyncContextManager[object]:
        """Hold a call from a load to the save that follows. Waiters are served in order."""

    async def count_active(self) -> int:
        """Return how many calls have neither ended nor expired."""

    async def purge(self) -> None:
        """Erase the calls that have expired, if the store does not do so by itself."""


class MemoryCallStore:
    """The calls of one process. Only for use on its event loop."""

    def __init__(self, clock: Callable[[], datetime]) -> None:
        def now() -> float:
            return clock().timestamp()

        self._active = TTLCache[str, bytes](math.inf, ACTIVE_SECONDS, now)
        self._ended = TTLCache[str, bytes](math.inf, ENDED_SECONDS, now)
        self._locks = WeakValueDictionary[str, asyncio.Lock]()

    async def load(self, session_id: str) -> Call | None:
        content = self._active.get(session_id) or self._ended.get(session_id)
        return Call.from_json(content) if content else None

    async def save(self, call: Call) -> None:
        self._active.pop(call.session_id, None)
        (self._ended if call.has_ended else self._active)[call.session_id] = call.to_json()

    def lock(self, session_id: str) -> asyncio.Lock:
        return self._locks.setdefault(session_id, asyncio.Lock())

    async def count_active(self) -> int:
        return len(self._active)

    async def purge(self) -> None:
        self._active.expire()
        self._ended.expire()
