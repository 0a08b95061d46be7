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
    unjudged = () if before.scam_detected else before.messages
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
        earlier = (with_entities(each, extract(each.text)) for each in unjudged)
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
