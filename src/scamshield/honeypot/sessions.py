"""Sessions: finding a conversation, taking a turn in it and committing that turn."""

import threading
import uuid
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from weakref import WeakValueDictionary

from scamshield.honeypot.decoy import Decoy
from scamshield.honeypot.scripted import ScriptedDecoy
from scamshield.honeypot.turns import Incoming, Turn, answer, receive
from scamshield.keys import Caller
from scamshield.storage import ConflictError, Conversation, StorageError, Store

Clock = Callable[[], datetime]

IDLE_LIMIT = timedelta(hours=1)
# Each turn reads and returns the whole conversation, so it cannot grow for ever.
MAX_MESSAGES = 1000
_SAVE_ATTEMPTS = 50


class SessionNotFoundError(Exception):
    """The caller has no session with this id."""


class SessionExpiredError(Exception):
    """The session takes no more messages. Its record is kept."""


def utc_now() -> datetime:
    """The real clock."""
    return datetime.now(UTC)


class Honeypot:
    """Runs conversations over a store. Safe to share between threads."""

    def __init__(
        self,
        store: Store,
        *,
        decoy: Decoy | None = None,
        clock: Clock = utc_now,
        stop_on_intelligence: bool = False,
    ) -> None:
        self.decoy = decoy or ScriptedDecoy()
        self._store = store
        self._clock = clock
        self._stop_on_intelligence = stop_on_intelligence
        self._locks: WeakValueDictionary[tuple[str, str], threading.Lock] = WeakValueDictionary()
        self._locks_guard = threading.Lock()

    def engage(self, caller: Caller, incoming: Incoming, session_id: str | None = None) -> Turn:
        """Take a turn, starting the session if it is new. It is committed when this returns."""
        if session_id is None:
            return self._take_turn(self._start(caller, str(uuid.uuid4())), incoming)
        # The lock queues this process's turns; a turn from another process shows as a conflict.
        with self._lock(caller, session_id):
            for _ in range(_SAVE_ATTEMPTS):
                before = self._store.load(session_id, caller.owner)
                try:
                    return self._take_turn(before or self._start(caller, session_id), incoming)
                except ConflictError:
                    continue
        raise StorageError("other turns kept landing on the session first")

    def session(self, caller: Caller, session_id: str) -> Conversation:
        """Return a live conversation: the caller's own or, for an admin, anyone's."""
        conversation = self._store.load(session_id, caller.owner)
        if conversation is None and caller.is_admin:
            conversation = self._store.load(session_id, None)
        if conversation is None:
            raise SessionNotFoundError
        self._check_live(conversation)
        return conversation

    def _start(self, caller: Caller, session_id: str) -> Conversation:
        now = self._clock()
        return Conversation(session_id, caller.owner, created_at=now, updated_at=now)

    def _take_turn(self, before: Conversation, incoming: Incoming) -> Turn:
        self._check_live(before)
        if len(before.messages) >= MAX_MESSAGES:
            raise SessionExpiredError(f"The session is full at {MAX_MESSAGES} messages.")
        turn = receive(
            before, incoming, self._clock(), stop_on_intelligence=self._stop_on_intelligence
        )
        if turn.conversation.scam_detected:
            turn = answer(turn, self.decoy.reply(turn.conversation), self._clock())
        self._store.save(before, turn.conversation)
        return turn

    def _check_live(self, conversation: Conversation) -> None:
        if self._clock() - conversation.updated_at > IDLE_LIMIT:
            raise SessionExpiredError("The session expired after an hour without a message.")

    def _lock(self, caller: Caller, session_id: str) -> threading.Lock:
        with self._locks_guard:
            return self._locks.setdefault((caller.owner, session_id), threading.Lock())
