"""Posting what happens on a carrier's call to the operator's webhook.

Not through the outbox: that would keep a call in the database for a day, and by then an alert is
of no use.
"""

import asyncio
import logging
import uuid
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager
from dataclasses import replace
from typing import Any

from scamshield.api.responses import iso_time
from scamshield.honeypot import Clock
from scamshield.outbox import DeliveryError, Webhook
from scamshield.settings import Settings
from scamshield.storage import Delivery

logger = logging.getLogger(__name__)

RETRY_WAITS_SECONDS = (0.5, 1.0, 2.0, 4.0, 8.0, 16.0)
MAX_PENDING = 1_000
_KIND = "call_event"
_ATTEMPT_SECONDS = 5.0
_STOP_SECONDS = 3.0


class CallWebhook:
    """Sends each event by itself, so that a failed one never holds up an alert or a call."""

    def __init__(self, settings: Settings, clock: Clock) -> None:
        url, secret = settings.call_webhook_url, settings.callback_secret
        self.url = url.get_secret_value() if url else ""
        self._webhook = Webhook(clock, secret.get_secret_value() if secret else None)
        self._clock = clock
        self._pending: set[asyncio.Task[None]] = set()

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        """At the end of the block, give the events on their way a moment to arrive."""
        try:
            yield
        finally:
            if self._pending:
                _, unfinished = await asyncio.wait(self._pending, timeout=_STOP_SECONDS)
                for task in unfinished:
                    task.cancel()
                await asyncio.gather(*unfinished, return_exceptions=True)

    def post(self, event: str, fields: Mapping[str, Any]) -> None:
        """Send an event in the background."""
        if len(self._pending) >= MAX_PENDING:
            logger.error("delivery given up", extra={"kind": _KIND, "reason": "too many waiting"})
            return
        now = self._clock()
        delivery = Delivery(
            message_id=str(uuid.uuid4()),
            kind=_KIND,
            destination=self.url,
            payload={"event": event, "timestamp": iso_time(now), **fields},
            attempt=1,
            created_at=now,
            row_id=0,
            lane=b"",
        )
        task = asyncio.create_task(self._deliver(delivery))
        self._pending.add(task)
        task.add_done_callback(self._pending.discard)

    async def _deliver(self, delivery: Delivery) -> None:
        for attempt, wait_seconds in enumerate((0, *RETRY_WAITS_SECONDS), 1):
            await asyncio.sleep(wait_seconds)
            try:
                async with asyncio.timeout(_ATTEMPT_SECONDS):
                    return await self._webhook(replace(delivery, attempt=attempt))
            except TimeoutError:
                failure = DeliveryError("timed out")
            except DeliveryError as error:
                failure = error
            if not failure.retry:
                break
        logger.error("delivery given up", extra={"kind": _KIND, "reason": str(failure)})
        return None
