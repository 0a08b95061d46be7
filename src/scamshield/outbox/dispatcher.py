"""The background task that takes rows from the outbox, has them sent and records the outcome."""

import asyncio
import logging
import random
from collections import Counter
from collections.abc import AsyncIterator, Awaitable, Callable, Mapping
from contextlib import asynccontextmanager, suppress
from datetime import datetime, timedelta

from scamshield.storage import Delivery, Outbox, Outcome, StorageError

logger = logging.getLogger(__name__)

Sender = Callable[[Delivery], Awaitable[None]]

#: How soon a retry, or a row from another process, is noticed.
POLL_SECONDS = 0.5
ATTEMPT_SECONDS = 10.0
# Outlasts an attempt and the commits around it, so a row comes back only if its worker died.
_LEASE = timedelta(seconds=25)
# For each kind, so that callers' slow servers cannot hold up the operator's.
_AT_ONCE = 16
_LONGEST_BACKOFF_SECONDS = 300
_LONGEST_REQUESTED_WAIT_SECONDS = 3600
_GIVE_UP_AFTER = timedelta(hours=24)
_STOP_SECONDS = 3


class DeliveryError(Exception):
    """An attempt failed. The reason is stored and logged in clear, so it must quote nothing."""

    def __init__(self, reason: str, *, retry: bool = True, wait_seconds: float = 0) -> None:
        super().__init__(reason)
        self.retry = retry
        self.wait_seconds = wait_seconds


class Dispatcher:
    """Sends the kinds that it has a sender for. Any number can share one database."""

    def __init__(
        self, outbox: Outbox, senders: Mapping[str, Sender], clock: Callable[[], datetime]
    ) -> None:
        self._outbox = outbox
        self._senders = senders
        self._clock = clock
        self._sending: dict[asyncio.Task[Outcome], str] = {}
        self._wake = asyncio.Event()
        self._stopping = False

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        """Work in the background for the length of the block."""
        loop = asyncio.get_running_loop()
        self._wake, self._stopping = asyncio.Event(), False
        self._outbox.on_added = lambda: loop.call_soon_threadsafe(self._wake.set)
        task = asyncio.create_task(self._run())
        try:
            yield
        finally:
            self._outbox.on_added = None
            self._stopping = True
            self._wake.set()
            await task

    async def _run(self) -> None:
        failing = False
        while not self._stopping:
            self._wake.clear()
            try:
                await self._settle()
                await self._start_due()
                failing = False
            except Exception:
                if not failing:
                    logger.exception("outbox unavailable")
                failing = True
            with suppress(TimeoutError):
                await asyncio.wait_for(self._wake.wait(), POLL_SECONDS)
        await self._finish()

    async def _start_due(self) -> None:
        busy = Counter(self._sending.values())
        for kind in self._senders:
            if room := _AT_ONCE - busy[kind]:
                due = await asyncio.to_thread(self._outbox.claim, kind, room, self._clock(), _LEASE)
                for delivery in due:
                    task = asyncio.create_task(self._attempt(delivery))
                    task.add_done_callback(lambda _: self._wake.set())
                    self._sending[task] = kind

    async def _settle(self) -> None:
        if done := [task for task in self._sending if task.done()]:
            await asyncio.to_thread(self._outbox.settle, [task.result() for task in done])
            for task in done:
                del self._sending[task]

    async def _finish(self) -> None:
        """Let attempts end. One that is cut short stays claimed, and is repeated later."""
        if not self._sending:
            return
        _, unfinished = await asyncio.wait(self._sending, timeout=_STOP_SECONDS)
        for task in unfinished:
            task.cancel()
            del self._sending[task]
        await asyncio.gather(*unfinished, return_exceptions=True)
        with suppress(StorageError):
            await self._settle()

    async def _attempt(self, delivery: Delivery) -> Outcome:
        context = {"outbox_id": delivery.row_id, "kind": delivery.kind, "attempt": delivery.attempt}
        try:
            async with asyncio.timeout(ATTEMPT_SECONDS):
                await self._senders[delivery.kind](delivery)
        except DeliveryError as error:
            failure = error
        except TimeoutError:
            failure = DeliveryError("timed out")
        except Exception:
            logger.exception("sender failed", extra=context)
            failure = DeliveryError("internal error")
        else:
            logger.info("delivered", extra=context)
            return Outcome(delivery)
        retry_at = self._next_try(delivery, failure)
        event = "delivery postponed" if retry_at else "delivery given up"
        logger.warning(event, extra=context | {"reason": str(failure)})
        return Outcome(delivery, str(failure), retry_at)

    def _next_try(self, delivery: Delivery, failure: DeliveryError) -> datetime | None:
        now = self._clock()
        if not failure.retry or now - delivery.created_at > _GIVE_UP_AFTER:
            return None
        # The jitter keeps rows that failed together from returning together.
        backoff = min(2 ** (delivery.attempt - 1), _LONGEST_BACKOFF_SECONDS)
        requested = min(failure.wait_seconds, _LONGEST_REQUESTED_WAIT_SECONDS)
        return now + timedelta(seconds=max(backoff * random.uniform(0.5, 1), requested))
