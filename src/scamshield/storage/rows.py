"""Conversion between records and table rows. Whatever a person wrote is sealed here."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import UTC, datetime
from typing import Any

from scamshield.detection import ScamType
from scamshield.entities import Entity, EntityKind
from scamshield.storage.cipher import Cipher
from scamshield.storage.records import Conversation, EndReason, Message, Persona, Speaker
from scamshield.text import Language

Row = Mapping[Any, Any]

#: Follows the stored id of a conversation that was reset, and is followed by its row id.
RETIRED_MARK = "#"

_UUID = re.compile(r"[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}")


def stored_id(cipher: Cipher, session_id: str) -> str:
    """Return a UUID as it is, and a keyed hash of any other id, which may hold a phone number."""
    if _UUID.fullmatch(session_id):
        return session_id
    return cipher.lookup_hash("session", session_id).hex()


class RowCodec:
    """Converts the rows of one session, binding each sealed value to it."""

    def __init__(self, cipher: Cipher, stored_id: str) -> None:
        self._cipher = cipher
        self._state = f"state:{stored_id}"
        self._message = f"message:{stored_id}"
        self._value = f"value:{stored_id}"

    def conversation_row(self, conversation: Conversation) -> dict[str, Any]:
        """Return the columns of `conversations` that a turn can change."""
        state = {
            "session_id": conversation.session_id,
            "sender": conversation.sender,
            "decoy": dict(conversation.decoy_state),
            "cues": conversation.cues,
            "receipts": dict(conversation.receipts),
        }
        return {
            "language": conversation.language,
            "persona": conversation.persona,
            "scam_detected": conversation.scam_detected,
            "scam_type": conversation.scam_type,
            "confidence": conversation.confidence,
            "turn_count": conversation.turn_count,
            "message_count": len(conversation.messages),
            "ended_reason": conversation.ended_reason,
            "state": self._cipher.seal(json.dumps(state), self._state),
            "updated_at": conversation.updated_at,
        }

    def message_row(self, position: int, message: Message) -> dict[str, Any]:
        """Return a row of `messages`, less its conversation's id."""
        return {
            "position": position,
            "turn_number": message.turn,
            "sender": message.speaker,
            "message": self._cipher.seal(message.text, self._message),
            "timestamp": message.timestamp,
        }

    def entity_row(self, position: int, message: Message, entity: Entity) -> dict[str, Any]:
        """Return a row of `extracted_intelligence`, less its conversation's id."""
        return {
            "message_position": position,
            "kind": entity.kind,
            "value_hash": self._cipher.lookup_hash(entity.kind, entity.value),
            "value": self._cipher.seal(json.dumps([entity.value, entity.text]), self._value),
            "span_start": entity.start,
            "span_end": entity.end,
            "derived": entity.derived,
            "extraction_confidence": entity.confidence,
            "created_at": message.timestamp,
        }

    def conversation(
        self, row: Row, message_rows: Iterable[Row], entity_rows: Iterable[Row]
    ) -> Conversation:
        """Put a conversation back together."""
        entities: defaultdict[int, list[Entity]] = defaultdict(list)
        for entity_row in entity_rows:
            entities[entity_row["message_position"]].append(self._entity(entity_row))
        messages = tuple(
            Message(
                turn=each["turn_number"],
                speaker=Speaker(each["sender"]),
                text=self._cipher.unseal(each["message"], self._message),
                timestamp=as_utc(each["timestamp"]),
                entities=tuple(entities.get(each["position"], ())),
            )
            for each in message_rows
        )
        state = json.loads(self._cipher.unseal(row["state"], self._state))
        return Conversation(
            session_id=state.get("session_id", row["session_id"]),
            owner=row["owner"],
            created_at=as_utc(row["created_at"]),
            updated_at=as_utc(row["updated_at"]),
            language=Language(row["language"]),
            sender=state["sender"],
            scam_detected=row["scam_detected"],
            confidence=row["confidence"],
            scam_type=row["scam_type"] and ScamType(row["scam_type"]),
            persona=row["persona"] and Persona(row["persona"]),
            turn_count=row["turn_count"],
            ended_reason=row["ended_reason"] and EndReason(row["ended_reason"]),
            messages=messages,
            decoy_state=state["decoy"],
            cues=tuple((name, words) for name, words in state.get("cues", ())),
            receipts=state.get("receipts", {}),
            row_id=row["id"],
        )

    def _entity(self, row: Row) -> Entity:
        value, text = json.loads(self._cipher.unseal(row["value"], self._value))
        return Entity(
            kind=EntityKind(row["kind"]),
            value=value,
            text=text,
            start=row["span_start"],
            end=row["span_end"],
            confidence=row["extraction_confidence"],
            derived=row["derived"],
        )


def as_utc(time: datetime) -> datetime:
    """Return a time that the database gave, in UTC."""
    # SQLite drops the zone; PostgreSQL answers in the connection's.
    return time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC)
