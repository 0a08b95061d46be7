"""Run the requests of different calls together, on the threads that made them."""

import math
import threading
import time
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from scamshield.audio.asr.load import Meter
from scamshield.audio.asr.types import RecognitionError

_In = TypeVar("_In")
_Out = TypeVar("_Out")

_MAX_BATCH = 8
# A request that has queued this long reads as full load: a burst shows before the average moves.
_FULL_WAIT_SECONDS = 1.5


@dataclass(slots=True, eq=False)
class _Job(Generic[_In, _Out]):
    item: _In
    kind: Hashable
    queued_at: float
    outcome: _Out | RecognitionError | None = None


class Batcher(Generic[_In, _Out]):
    """Lets `slots` batches run at once. Nothing waits for a batch to fill.

    A thread that finds a free slot takes the oldest request and others of its kind, and answers
    them all. So batches grow only under load, and there is no thread to start or stop.
    """

    def __init__(
        self,
        run: Callable[[Sequence[_In]], Sequence[_Out]],
        slots: int,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self._run, self._slots, self._clock = run, slots, clock
        self._meter = Meter(slots, clock)
        self._changed = threading.Condition()
        self._waiting: list[_Job[_In, _Out]] = []
        self._running = 0

    def submit(self, item: _In, kind: Hashable) -> _Out:
        """Block until `item` is answered. Only items of one `kind` share a batch."""
        job: _Job[_In, _Out] = _Job(item, kind, self._clock())
        with self._changed:
            self._waiting.append(job)
        while batch := self._next_batch(job):
            self._answer(batch)
        if isinstance(job.outcome, RecognitionError):
            raise job.outcome
        assert job.outcome is not None
        return job.outcome

    def load(self) -> float:
        """The busy share of the slots, or the oldest request's wait if that is worse."""
        with self._changed:
            waited = self._clock() - self._waiting[0].queued_at if self._waiting else 0.0
        return max(self._meter.read(), waited / _FULL_WAIT_SECONDS)

    def _next_batch(self, own: _Job[_In, _Out]) -> list[_Job[_In, _Out]]:
        """Wait until `own` is answered, which gives no batch, or until it is its turn to lead."""
        with self._changed:
            self._changed.wait_for(
                lambda: (
                    own.outcome is not None
                    or (self._running < self._slots and self._waiting[:1] == [own])
                )
            )
            if own.outcome is not None:
                return []
            alike = [job for job in self._waiting if job.kind == own.kind]
            # The other slots will soon be free, and would idle if this one took everything.
            batch = alike[: min(math.ceil(len(alike) / self._slots), _MAX_BATCH)]
            self._waiting = [job for job in self._waiting if job not in batch]
            self._running += 1
            self._changed.notify_all()
            return batch

    def _answer(self, batch: list[_Job[_In, _Out]]) -> None:
        # Set first, so that an interrupt cannot leave the other threads waiting for ever.
        outcomes: list[_Out | RecognitionError] = [RecognitionError("interrupted")] * len(batch)
        try:
            with self._meter.working():
                outcomes = list(self._run([job.item for job in batch]))
        except Exception as error:
            outcomes = [RecognitionError(f"{type(error).__name__}: {error}") for _ in batch]
        finally:
            with self._changed:
                for job, outcome in zip(batch, outcomes, strict=True):
                    job.outcome = outcome
                self._running -= 1
                self._changed.notify_all()
