"""Where an engage turn runs: on the event loop when nothing in it waits, or else on a thread.

Threads that only compute fight over the interpreter's lock, and each would commit alone.
"""

from fastapi.concurrency import run_in_threadpool

from scamshield.honeypot import Honeypot, Incoming, Outgoings, Turn
from scamshield.keys import Caller
from scamshield.storage import GroupCommit, Store

# A wrong guess costs a turn's work. Where other workers share the sessions, most would be wrong.
_TURNS_TO_WAIT_AFTER_A_WRONG_GUESS = 20


class Engager:
    """Tries a turn on what this process remembers; the commit proves whether that was current."""

    def __init__(self, honeypot: Honeypot, store: Store, *, decoy_waits: bool) -> None:
        self._honeypot = honeypot
        self._commits = GroupCommit(store)
        self._decoy_waits = decoy_waits
        self._turns_to_wait = 0

    async def engage(
        self, caller: Caller, incoming: Incoming, session_id: str | None, outgoing: Outgoings | None
    ) -> Turn:
        """Do what `Honeypot.engage` does."""
        if self._turns_to_wait:
            self._turns_to_wait -= 1
        elif not self._decoy_waits and (
            guess := self._honeypot.guess(caller, incoming, session_id, outgoing)
        ):
            turn, change = guess
            if await self._commits.save(change):
                return turn
            self._turns_to_wait = _TURNS_TO_WAIT_AFTER_A_WRONG_GUESS
        engage = self._honeypot.engage
        return await run_in_threadpool(engage, caller, incoming, session_id, outgoing)
