"""The identifiers that a scammer gave away: per message to store, per conversation to report."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from scamshield.entities import Entity, EntityKind
from scamshield.storage import Conversation, Message

_PAYMENT_KINDS = (EntityKind.UPI_ID, EntityKind.BANK_ACCOUNT)


@dataclass(frozen=True, slots=True)
class Finding:
    """An identifier as first written, in `turn`, with the best confidence it has reached.

    `incidental` marks one seen only inside another, such as the digits of a UPI id, which
    nobody was asked to call. A number in a chat link is a way to reach him, so it is not.
    """

    entity: Entity
    turn: int
    incidental: bool


def with_entities(message: Message, entities: Iterable[Entity]) -> Message:
    """Return a masked message carrying its identifiers, less any that the mask touched."""
    unmasked = (each for each in entities if message.text[each.start : each.end] == each.text)
    return replace(message, entities=tuple(unmasked))


def findings(conversation: Conversation) -> list[Finding]:
    """Return each identifier of the conversation once, in order of first appearance."""
    found: dict[tuple[EntityKind, str], Finding] = {}
    for message in conversation.messages:
        for entity in message.entities:
            key = (entity.kind, entity.value)
            new = Finding(entity, message.turn, _is_incidental(entity, message.entities))
            old = found.setdefault(key, new)
            if old.incidental and not new.incidental:
                found[key] = new
            elif entity.confidence > old.entity.confidence:
                found[key] = replace(old, entity=replace(old.entity, confidence=entity.confidence))
    return list(found.values())


def goal_reached(conversation: Conversation) -> bool:
    """Whether the scammer has named somewhere to send money."""
    return any(
        entity.kind in _PAYMENT_KINDS
        for message in conversation.messages
        for entity in message.entities
    )


def _is_incidental(entity: Entity, neighbours: Iterable[Entity]) -> bool:
    if not entity.derived or entity.kind is not EntityKind.PHONE_NUMBER:
        return False
    return not any(
        other.kind is EntityKind.URL and other.start <= entity.start < other.end
        for other in neighbours
    )
