"""The live calls of a server: who may use one, the order of its chunks and when to refuse."""

import asyncio
import logging
import math
from collections import Counter
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from dataclasses import replace
from datetime import datetime
from typing import TypeVar
from uuid import uuid4

from anyio import CapacityLimiter, to_thread
from cachetools import TTLCache

from scamshield.calls.models import Models
from scamshield.calls.pipeline import Chunk, Pipeline, Update
from scamshield.calls.state import Call, CallLanguage
from scamshield.calls.store import ACTIVE_SECONDS, CallStore
from scamshield.keys import Caller

logger = logging.getLogger(__name__)

MAX_WAITING_CHUNKS = 16
PURGE_SECONDS = 5.0
# More than there are cores: most of them only wait for the recogniser, which batches their work.
_THREADS = 16

_Result = TypeVar("_Result")


class CallNotFoundError(Exception):
    """This key has no such call, or it has expired."""


class CallEndedError(Exception):
    """The call takes no more chunks."""


class BusyError(Exception):
    """There is no room for this call or chunk. The message says why."""


class Calls:
    """Runs each call's pipeline off the event loop, one chunk at a time."""

    def __init__(
        self, store: CallStore, models: Models, clock: Callable[[], datetime], max_calls: int
    ) -> None:
        self.models = models
        self._store = store
        self._clock = clock
        self._max_calls = max_calls
        # These hold audio, so they stay in this process whatever the store is.
        self._pipelines = TTLCache[str, Pipeline](
            math.inf, ACTIVE_SECONDS, lambda: clock().timestamp()
        )
        self._waiting = Counter[str]()
        self._threads = CapacityLimiter(_THREADS)

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        """Erase expired calls for the length of the block, even if no request comes."""
        task = asyncio.create_task(self._purge())
        try:
            yield
        finally:
            task.cancel()
            await asyncio.wait([task])

    async def start(self, caller: Caller, language: CallLanguage) -> Call:
        """Open a call. Raises `BusyError` if it could not be protected."""
        if await self._store.count_active() >= self._max_calls:
            raise _busy(f"The server has {self._max_calls} open calls, which is its limit.")
        if self.models.is_overloaded() or self._threads.statistics().tasks_waiting:
            raise _busy("The server is overloaded and could not keep up with another call.")
        call = Call(
            session_id=str(uuid4()), owner=caller.owner, language=language, started_at=self._clock()
        )
        await self._store.save(call)
        return call

    async def find(self, session_id: str, caller: Caller) -> Call:
        """Return a call to read, which an admin may do with anyone's."""
        call = await self._store.load(session_id)
        if call is None or not (call.owner == caller.owner or caller.is_admin):
            raise CallNotFoundError
        return call

    async def find_active(self, session_id: str, caller: Caller) -> Call:
        """Return a call that `caller` may send chunks to."""
        call = await self.find(session_id, replace(caller, is_admin=False))
        if call.has_ended:
            raise CallEndedError
        return call

    async def feed(
        self, session_id: str, caller: Caller, chunk: Chunk, language: CallLanguage | None = None
    ) -> Update:
        """Analyse a chunk. One that raises `AudioError` leaves the call as it was."""
        await self.find_active(session_id, caller)
        if self._waiting[session_id] >= MAX_WAITING_CHUNKS:
            raise _busy(f"{MAX_WAITING_CHUNKS} chunks of this call are waiting to be analysed.")
        self._waiting[session_id] += 1
        try:
            async with self._store.lock(session_id):
                call, now = await self.find_active(session_id, caller), self._clock()
                pipeline = self._pipelines.get(session_id) or Pipeline(self.models)
                self._pipelines[session_id] = pipeline
                update = await self._run(lambda: pipeline.feed(call, chunk, now, language))
                await self._store.save(update.call)
                return update
        finally:
            self._waiting[session_id] -= 1
            if not self._waiting[session_id]:
                del self._waiting[session_id]

    async def end(self, session_id: str, caller: Caller) -> tuple[Call, Update | None]:
        """End a call. Return it, and what its last words changed. Ending twice is harmless."""
        async with self._store.lock(session_id):
            call = await self.find(session_id, replace(caller, is_admin=False))
            if call.has_ended:
                return call, None
            pipeline, now = self._pipelines.pop(session_id, None), self._clock()
            ended, update = await self._run(
                lambda: (pipeline or Pipeline(self.models)).finish(call, now)
            )
            await self._store.save(ended)
            return ended, update

    async def _run(self, work: Callable[[], _Result]) -> _Result:
        return await to_thread.run_sync(work, limiter=self._threads)

    async def _purge(self) -> None:
        while True:
            await asyncio.sleep(PURGE_SECONDS)
            self._pipelines.expire()
            await self._store.purge()


def _busy(reason: str) -> BusyError:
    logger.warning("call refused", extra={"reason": reason})
    return BusyError(reason)
