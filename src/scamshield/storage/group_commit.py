"""Saving from an event loop, with one commit for all the turns that are waiting."""

import asyncio

from scamshield.storage.store import Store
from scamshield.storage.writes import Change

# Bounds how long the write lock is held, and how long the first turn waits for the last.
_MOST_IN_A_COMMIT = 64


class GroupCommit:
    """Turns that arrive during one commit share the next. A lone turn waits for nothing."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._waiting: list[tuple[Change, asyncio.Future[bool]]] = []
        self._task: asyncio.Task[None] | None = None

    async def save(self, change: Change) -> bool:
        """Return True once the change is on disk, or False if it was stale and not written."""
        saved: asyncio.Future[bool] = asyncio.get_running_loop().create_future()
        self._waiting.append((change, saved))
        if self._task is None or self._task.done():
            self._task = asyncio.create_task(self._drain())
        return await saved

    async def _drain(self) -> None:
        while batch := self._waiting[:_MOST_IN_A_COMMIT]:
            del self._waiting[: len(batch)]
            try:
                results = await asyncio.to_thread(self._store.save_all, [each for each, _ in batch])
            except Exception as error:
                # Those behind it would each wait out the same failure, so they are told now.
                batch += self._waiting
                self._waiting = []
                for _, saved in batch:
                    if not saved.done():
                        saved.set_exception(error)
            else:
                for (_, saved), result in zip(batch, results, strict=True):
                    if not saved.done():
                        saved.set_result(result)
