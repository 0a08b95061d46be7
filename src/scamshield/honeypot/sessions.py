"""Sessions: finding a conversation, taking a turn in it and committing that turn."""

import threading
from collections.abc import Callable, Sequence
from datetime import UTC, datetime, timedelta
from typing import NamedTuple, TypeVar
from weakref import WeakValueDictionary

from scamshield.honeypot.decoy import Decoy, make_decoy
from scamshield.honeypot.turns import Incoming, Turn, answer, receive, with_own_words
from scamshield.keys import Caller
from scamshield.storage import (
    Change,
    ConflictError,
    Conversation,
    Message,
    Outgoing,
    Speaker,
    StorageError,
    Store,
)

Clock = Callable[[], datetime]
Outgoings = Callable[[Turn], Sequence[Outgoing]]
_Result = TypeVar("_Result")

IDLE_LIMIT = timedelta(hours=1)
# Each turn reads and returns the whole conversation, so it cannot grow for ever.
MAX_MESSAGES = 1000
_SAVE_ATTEMPTS = 50


class TurnRequest(NamedTuple):
    """The arguments of `Honeypot.engage`."""

    caller: Caller
    incoming: Incoming
    session_id: str
    outgoing: Outgoings | None = None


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
        self.decoy = decoy or make_decoy()
        self._store = store
        self._clock = clock
        self._stop_on_intelligence = stop_on_intelligence
        self._locks: WeakValueDictionary[tuple[str, str], threading.Lock] = WeakValueDictionary()
        self._locks_guard = threading.Lock()

    def engage(
        self,
        caller: Caller,
        incoming: Incoming,
        session_id: str,
        outgoing: Outgoings | None = None,
    ) -> Turn:
        """Take a turn, starting the session if it is new. It is committed when this returns.

        `outgoing` says what to send because of the turn, which is queued in the same commit.
        """

        def step(before: Conversation) -> Turn:
            self._check_live(before)
            if self.is_full(before):
                raise SessionExpiredError(f"The session is full at {MAX_MESSAGES} messages.")
            turn = self.respond(before, incoming)
            self._store.save(before, turn.conversation, outgoing(turn) if outgoing else ())
            return turn

        return self.in_session(caller, session_id, step)

    def draft_all(
        self, requests: Sequence[TurnRequest], stored: Sequence[Conversation | None]
    ) -> dict[int, tuple[Turn, Change]]:
        """Work out many turns without saving them, and return them by their place in `requests`.

        Left out, for `engage`, are a turn that must be refused and one that is racing another.
        """
        received: dict[int, tuple[Conversation, Turn]] = {}
        names = set()
        for index, (caller, incoming, session_id, _) in enumerate(requests):
            name = (caller.owner, session_id)
            before = stored[index] or self._start(*name)
            racing = name in names or name in self._locks
            names.add(name)
            if not (racing or self.is_idle(before) or self.is_full(before)):
                received[index] = before, self._receive(before, incoming, self._clock())
        # Stage by stage, not turn by turn, which keeps each stage's code in the processor's cache.
        scams = [
            turn.conversation for _, turn in received.values() if turn.conversation.scam_detected
        ]
        replies = iter(self.decoy.reply_all(scams))
        drafts = {}
        for index, (before, turn) in received.items():
            if turn.conversation.scam_detected:
                turn = answer(turn, next(replies), self._clock())
            outgoing = requests[index].outgoing
            drafts[index] = (
                turn,
                Change(before, turn.conversation, outgoing(turn) if outgoing else ()),
            )
        return drafts

    def in_session(
        self, caller: Caller, session_id: str, step: Callable[[Conversation], _Result]
    ) -> _Result:
        """Run `step` on the current or a new conversation, again if its save meets a conflict."""
        # The lock queues this process's turns; a turn from another process shows as a conflict.
        with self._lock(caller, session_id):
            for _ in range(_SAVE_ATTEMPTS):
                before = self._store.load(session_id, caller.owner)
                try:
                    return step(before or self._start(caller.owner, session_id))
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

    def respond(self, before: Conversation, incoming: Incoming) -> Turn:
        """Judge a message and, in a scam, have the decoy answer. Nothing is saved."""
        turn = self._receive(before, incoming, self._clock())
        if turn.conversation.scam_detected:
            turn = answer(turn, self.decoy.reply(turn.conversation), self._clock())
        return turn

    def recall(self, before: Conversation, message: Message) -> Conversation:
        """Add a message that was exchanged elsewhere, without answering it. Nothing is saved."""
        if message.speaker is Speaker.AGENT:
            return with_own_words(before, message.text, message.timestamp)
        return self._receive(before, Incoming(message.text), message.timestamp).conversation

    def start_afresh(self, old: Conversation) -> Conversation:
        """Put a stored conversation aside as evidence, and return an empty one with its id."""
        self._store.retire(old)
        return self._start(old.owner, old.session_id)

    def is_idle(self, conversation: Conversation) -> bool:
        """Whether the conversation has had no message for too long."""
        return self._clock() - conversation.updated_at > IDLE_LIMIT

    def is_full(self, conversation: Conversation) -> bool:
        """Whether the conversation has no room for another turn."""
        return len(conversation.messages) >= MAX_MESSAGES

    def _start(self, owner: str, session_id: str) -> Conversation:
        now = self._clock()
        return Conversation(session_id, owner, created_at=now, updated_at=now)

    def _receive(self, before: Conversation, incoming: Incoming, time: datetime) -> Turn:
        return receive(before, incoming, time, stop_on_intelligence=self._stop_on_intelligence)

    def _check_live(self, conversation: Conversation) -> None:
        if self.is_idle(conversation):
            raise SessionExpiredError("The session expired after an hour without a message.")

    def _lock(self, caller: Caller, session_id: str) -> threading.Lock:
        with self._locks_guard:
            return self._locks.setdefault((caller.owner, session_id), threading.Lock())
