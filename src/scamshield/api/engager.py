"""Where engage turns run: together on the event loop, or each on a thread if the decoy waits.

Threads that only compute fight over the interpreter's lock, and each would commit alone.
"""

import asyncio

from fastapi.concurrency import run_in_threadpool

from scamshield.honeypot import Honeypot, Turn, TurnRequest
from scamshield.storage import StorageError, Store

# Bounds how long the event loop and the write lock are held.
_MOST_AT_ONCE = 32


class Engager:
    """Turns that arrive during one commit share the next. A lone turn waits for nothing."""

    def __init__(self, honeypot: Honeypot, store: Store, *, decoy_waits: bool) -> None:
        self._honeypot = honeypot
        self._store = store
        self._decoy_waits = decoy_waits
        self._waiting: list[tuple[TurnRequest, asyncio.Future[Turn | None]]] = []
        self._task: asyncio.Task[None] | None = None

    async def engage(self, request: TurnRequest) -> Turn:
        """Take a turn. It is committed when this returns."""
        if not self._decoy_waits:
            taken: asyncio.Future[Turn | None] = asyncio.get_running_loop().create_future()
            self._waiting.append((request, taken))
            if self._task is None or self._task.done():
                self._task = asyncio.create_task(self._drain())
            if turn := await taken:
                return turn
        return await run_in_threadpool(self._honeypot.engage, *request)

    async def _drain(self) -> None:
        while group := self._waiting[:_MOST_AT_ONCE]:
            del self._waiting[: len(group)]
            try:
                turns = await self._take([request for request, _ in group])
            except Exception as error:
                # Those behind would each wait out the same failure, so they are told now.
                group, self._waiting = group + self._waiting, []
                for _, taken in group:
                    if not taken.done():
                        taken.set_exception(error)
            else:
                for (_, taken), turn in zip(group, turns, strict=True):
                    if not taken.done():
                        taken.set_result(turn)

    async def _take(self, requests: list[TurnRequest]) -> list[Turn | None]:
        """Return each committed turn, or None for one that must be taken by itself."""
        names = [(each.session_id, each.caller.owner) for each in requests]
        try:
            stored = await asyncio.to_thread(self._store.load_all, names)
            drafts = self._honeypot.draft_all(requests, stored)
        except StorageError:
            raise
        except Exception:
            # Nothing is saved yet. Taken singly, only the turn that is at fault fails.
            return [None] * len(requests)
        changes = [change for _, change in drafts.values()]
        saved = await asyncio.to_thread(self._store.save_all, changes) if changes else []
        turns: list[Turn | None] = [None] * len(requests)
        for (index, (turn, _)), is_saved in zip(drafts.items(), saved, strict=True):
            turns[index] = turn if is_saved else None
        return turns
