"""The rules of one turn: how a message changes a conversation. Nothing here touches storage."""

from dataclasses import dataclass, replace
from datetime import datetime

from scamshield.detection import Analysis, analyze
from scamshield.entities import extract, mask_sensitive
from scamshield.honeypot.decoy import Reply, persona_for
from scamshield.honeypot.intelligence import goal_reached, with_entities
from scamshield.honeypot.safety import is_unsafe
from scamshield.storage import Conversation, EndReason, Message, Speaker
from scamshield.text import Language

MAX_TURNS = 20
_SURE_OF_LANGUAGE = 0.8
_MAX_CUES = 60
_MAX_CUE_CHARS = 80
# The other groups point at an identifier, or speak for the sender.
_CUE_GROUPS = ("identity", "request", "pressure", "story")


@dataclass(frozen=True, slots=True)
class Incoming:
    """A message from the other party, with his number or sender id and language if known."""

    text: str
    sender: str | None = None
    language: Language | None = None


@dataclass(frozen=True, slots=True)
class Turn:
    """The conversation after a turn, the analysis of its message, and the reply to a scam."""

    conversation: Conversation
    analysis: Analysis
    reply: Reply | None = None


def receive(
    before: Conversation, incoming: Incoming, now: datetime, *, stop_on_intelligence: bool
) -> Turn:
    """Judge a message and add it to the conversation, which it may reveal as a scam or end."""
    sender = incoming.sender or before.sender
    # A verdict of scam is final, so from then on the earlier messages need not be read again.
    unjudged = () if before.scam_detected else tuple(filter(_is_his, before.messages))
    history = [message.text for message in unjudged[-MAX_TURNS:]]
    analysis = analyze(incoming.text, sender=sender, language=incoming.language, history=history)

    turn = before.turn_count if before.ended_reason else min(before.turn_count + 1, MAX_TURNS)
    message = Message(turn, Speaker.SCAMMER, mask_sensitive(incoming.text), now)
    keeps_language = before.messages and analysis.language_confidence < _SURE_OF_LANGUAGE
    after = replace(
        before,
        updated_at=now,
        sender=sender,
        turn_count=turn,
        cues=_with_cues(before.cues, analysis, message.text),
        language=incoming.language or (before.language if keeps_language else analysis.language),
    )

    if before.scam_detected:
        after = replace(
            after,
            confidence=max(before.confidence, analysis.confidence),
            messages=(*before.messages, with_entities(message, analysis.entities)),
        )
    elif analysis.scam_detected:
        # Until now his identifiers might have been an honest sender's, and were not recorded.
        earlier = (
            with_entities(each, extract(each.text)) if _is_his(each) else each
            for each in before.messages
        )
        after = replace(
            after,
            scam_detected=True,
            confidence=analysis.confidence,
            scam_type=analysis.scam_type,
            persona=persona_for(analysis.scam_type),
            messages=(*earlier, with_entities(message, analysis.entities)),
        )
    else:
        messages = (*before.messages, message)
        return Turn(replace(after, confidence=analysis.confidence, messages=messages), analysis)

    if after.ended_reason is None:
        reason = _end_reason(after, (*unjudged, message), stop_on_intelligence)
        after = replace(after, ended_reason=reason)
    return Turn(after, analysis)


def answer(turn: Turn, reply: Reply, now: datetime) -> Turn:
    """Add the decoy's reply to the turn. Its words are never searched for identifiers."""
    before = turn.conversation
    after = replace(
        before,
        updated_at=now,
        decoy_state=reply.state,
        messages=(*before.messages, Message(before.turn_count, Speaker.AGENT, reply.text, now)),
    )
    return Turn(after, turn.analysis, reply)


def with_own_words(before: Conversation, text: str, now: datetime) -> Conversation:
    """Add something from our side that the decoy did not write."""
    message = Message(max(1, before.turn_count), Speaker.AGENT, mask_sensitive(text), now)
    return replace(before, updated_at=now, messages=(*before.messages, message))


def _is_his(message: Message) -> bool:
    return message.speaker is Speaker.SCAMMER


def _with_cues(
    held: tuple[tuple[str, str], ...], analysis: Analysis, masked: str
) -> tuple[tuple[str, str], ...]:
    cues = {(name, words.lower()): (name, words) for name, words in held}
    for signal in analysis.signals:
        if signal.group in _CUE_GROUPS and len(cues) < _MAX_CUES:
            words = masked[signal.start : signal.end][:_MAX_CUE_CHARS]
            cues.setdefault((signal.name, words.lower()), (signal.name, words))
    return tuple(cues.values())


def _end_reason(
    conversation: Conversation, unanswered: tuple[Message, ...], stop_on_intelligence: bool
) -> EndReason | None:
    if any(is_unsafe(message.text) for message in unanswered):
        return EndReason.SAFETY
    if stop_on_intelligence and goal_reached(conversation):
        return EndReason.INTELLIGENCE_EXTRACTED
    if conversation.turn_count >= MAX_TURNS:
        return EndReason.MAX_TURNS
    return None
