"""A conversation as the rest of the program sees it: whole, decrypted and immutable."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from typing import Any

from scamshield.detection import ScamType
from scamshield.entities import Entity
from scamshield.text import Language


class Speaker(StrEnum):
    """Who wrote a message: the other party, or the decoy."""

    SCAMMER = "scammer"
    AGENT = "agent"


class Persona(StrEnum):
    """The character that the decoy plays."""

    ELDERLY = "elderly"
    EAGER = "eager"
    CONFUSED = "confused"


class EndReason(StrEnum):
    """Why the decoy stopped talking."""

    MAX_TURNS = "max_turns"
    INTELLIGENCE_EXTRACTED = "intelligence_extracted"
    SAFETY = "safety"


@dataclass(frozen=True, slots=True)
class Message:
    """One message, with the identifiers recorded from it."""

    turn: int
    speaker: Speaker
    text: str
    timestamp: datetime
    entities: tuple[Entity, ...] = ()


@dataclass(frozen=True, slots=True)
class Conversation:
    """A session. `owner` stands for the key that started it; `sender` is the other party's id.

    `decoy_state` is any JSON object that the decoy wants back on the next turn. `cues` holds
    each signal's name with the words that raised it. `receipts` maps a fingerprint of a request
    to the position of the reply that it got, so that a repeat can get the same one.
    """

    session_id: str
    owner: str
    created_at: datetime
    updated_at: datetime
    language: Language = Language.ENGLISH
    sender: str | None = None
    scam_detected: bool = False
    confidence: float = 0.0
    scam_type: ScamType | None = None
    persona: Persona | None = None
    turn_count: int = 0
    ended_reason: EndReason | None = None
    messages: tuple[Message, ...] = ()
    decoy_state: Mapping[str, Any] = field(default_factory=dict)
    cues: tuple[tuple[str, str], ...] = ()
    receipts: Mapping[str, int] = field(default_factory=dict)
    row_id: int | None = None
