"""One Sentinel request: catch up with the history, take the turn once, and queue the result."""

from dataclasses import dataclass, replace
from functools import partial

from scamshield.honeypot import Clock, Honeypot, Incoming, with_own_words
from scamshield.keys import Caller
from scamshield.sentinel.history import Exchange, unseen
from scamshield.sentinel.result import Result, result_of
from scamshield.sentinel.small_talk import small_talk
from scamshield.storage import Conversation, Outgoing, Speaker, Store

RESULT_KIND = "sentinel_result"

_RECEIPTS_KEPT = 50


@dataclass(frozen=True, slots=True)
class Answer:
    """What to say, and what is known after saying it."""

    reply: str
    result: Result


class Sentinel:
    """Answers the platform. Safe to share between threads."""

    def __init__(
        self, honeypot: Honeypot, store: Store, clock: Clock, callback_url: str | None
    ) -> None:
        self._honeypot = honeypot
        self._store = store
        self._clock = clock
        self._callback_url = callback_url

    def answer(self, caller: Caller, exchange: Exchange) -> Answer:
        """Take the turn and commit it, unless it has been taken before."""
        return self._honeypot.in_session(caller, exchange.name(), partial(self._step, exchange))

    def _step(self, exchange: Exchange, before: Conversation) -> Answer:
        # A history shows that an idle conversation goes on; without one, the id is being reused.
        if self._honeypot.is_idle(before) and not exchange.earlier:
            before = self._honeypot.start_afresh(before)
        fingerprint = exchange.fingerprint(before)
        if fingerprint is not None and fingerprint in before.receipts:
            return Answer(before.messages[before.receipts[fingerprint]].text, result_of(before))
        if self._honeypot.is_full(before):
            return self._step(exchange, self._honeypot.start_afresh(before))

        after = self._reply(exchange, before)
        if fingerprint is not None:
            receipts = [*before.receipts.items(), (fingerprint, len(after.messages) - 1)]
            after = replace(after, receipts=dict(receipts[-_RECEIPTS_KEPT:]))
        result = result_of(after)
        outgoing = []
        if after.scam_detected and self._callback_url:
            outgoing.append(Outgoing(RESULT_KIND, self._callback_url, result.model_dump()))
        self._store.save(before, after, outgoing)
        return Answer(after.messages[-1].text, result)

    def _reply(self, exchange: Exchange, conversation: Conversation) -> Conversation:
        now, said = self._clock(), exchange.message
        for message in unseen(exchange, conversation, now):
            conversation = self._honeypot.recall(conversation, message)
        if said.speaker is Speaker.SCAMMER:
            turn = self._honeypot.respond(conversation, Incoming(said.words))
            if turn.reply is not None:
                return turn.conversation
            conversation = turn.conversation
        elif [each.text for each in conversation.messages[-1:]] != [said.words]:
            conversation = with_own_words(conversation, said.words, now)
        return with_own_words(conversation, small_talk(conversation), self._clock())
