"""What the platform says has been said, and how much of it is news."""

import hashlib
import json
import re
import uuid
from collections import Counter
from dataclasses import dataclass
from datetime import datetime, timedelta

from scamshield.entities import extract, mask_sensitive
from scamshield.storage import Conversation, Message, Speaker

_STAGED = re.compile(r'\s*["“](?P<words>[^"“”]+)["”]\s*(?P<note>\[[^\[\]]*\]\s*)?')
# A longer gap is a placeholder or a broken clock, not a conversation.
_LONGEST_GAP = timedelta(days=30)


@dataclass(frozen=True, slots=True)
class Said:
    """A message as the platform reports it. `time` is by the platform's clock."""

    speaker: Speaker
    text: str
    time: datetime | None = None

    @property
    def words(self) -> str:
        """The text, less the quotes and stage note that a role-playing tester puts around it."""
        staged = _STAGED.fullmatch(self.text)
        if not staged or staged["words"].isspace() or extract(staged["note"] or ""):
            return self.text
        return staged["words"]


@dataclass(frozen=True, slots=True)
class Exchange:
    """A request: a message and, unless the client keeps none, everything said before it."""

    session_id: str | None
    message: Said
    history: tuple[Said, ...] | None = None

    @property
    def earlier(self) -> tuple[Said, ...]:
        """The history, less the message itself where a client has appended it."""
        history = self.history or ()
        return history[:-1] if history[-1:] == (self.message,) else history

    def name(self) -> str:
        """Return the session's id. Without one, a timed opening message identifies it."""
        if self.session_id is not None:
            return self.session_id
        opening = (*self.earlier, self.message)[0]
        if opening.time is None:
            return str(uuid.uuid4())
        return "auto-" + _digest(opening.words, opening.time.timestamp())

    def fingerprint(self, conversation: Conversation) -> str | None:
        """Return what is equal for two sendings of one turn, or None if nothing shows that."""
        words, time = self.message.words, self.message.time
        if self.earlier:
            return _digest(words, [each.text for each in self.earlier])
        # Some clients send an empty history on every turn, so it vouches only for the opening.
        opening = conversation.messages[0].text if conversation.messages else None
        if self.history is not None and opening in (None, mask_sensitive(words)):
            return _digest(words)
        return _digest(words, time.timestamp()) if time else None


def unseen(exchange: Exchange, conversation: Conversation, now: datetime) -> list[Message]:
    """Return the history that the conversation lacks, placed in time by our own clock."""
    held = Counter(each.text for each in conversation.messages if each.speaker is Speaker.SCAMMER)
    missing = []
    # Our own side is taken only where it answers a message that we never saw.
    is_news = not conversation.messages
    for said in exchange.earlier:
        if said.speaker is Speaker.SCAMMER:
            words = said.words
            stored = words if held[words] > 0 else mask_sensitive(words)
            is_news = held[stored] <= 0
            held[stored] -= 1
        if is_news:
            missing.append(said)

    # The two clocks may disagree, so only the gaps between the platform's times are used.
    times = [each.time for each in (*exchange.earlier, exchange.message) if each.time]
    floor = conversation.messages[-1].timestamp if conversation.messages else now - _LONGEST_GAP
    placed, ceiling = [], now
    for said in reversed(missing):
        if said.time and timedelta(0) <= (gap := times[-1] - said.time) <= _LONGEST_GAP:
            ceiling = min(ceiling, max(floor, now - gap))
        placed.append(Message(0, said.speaker, said.words, ceiling))
    return placed[::-1]


def _digest(*parts: object) -> str:
    return hashlib.blake2b(json.dumps(parts).encode(), digest_size=12).hexdigest()
