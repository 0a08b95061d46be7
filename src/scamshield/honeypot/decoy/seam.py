"""What the honeypot asks of a decoy, and the persona and strategy it must follow."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Protocol

from scamshield._data import read_toml
from scamshield.detection import ScamType
from scamshield.storage import Conversation, Persona

_PERSONAS = read_toml("scamshield.honeypot.decoy", "personas.toml")
_LAST_TRUST_TURN = 5
_LAST_CONFUSION_TURN = 12


class Strategy(StrEnum):
    """The decoy's tone, which moves on as the conversation grows."""

    BUILD_TRUST = "build_trust"
    EXPRESS_CONFUSION = "express_confusion"
    PROBE_DETAILS = "probe_details"


@dataclass(frozen=True, slots=True)
class Reply:
    """The decoy's words, what wrote them, and a JSON object to hand back on the next turn.

    `typing_delay_ms` is how long this persona would take over it. Waiting is up to the channel.
    """

    text: str
    writer: str
    state: Mapping[str, Any]
    typing_delay_ms: int = 0


class DecoyUnavailableError(Exception):
    """The service that words the replies failed. The turn is not stored and can be sent again."""

    def __init__(self, reason: str = "", retry_after_seconds: int = 30) -> None:
        super().__init__(reason)
        self.retry_after_seconds = retry_after_seconds


class Decoy(Protocol):
    """Whatever answers the scammer."""

    name: str

    def reply(self, conversation: Conversation) -> Reply:
        """Answer the last message, with a parting line if `ended_reason` is set.

        No database connection is held during the call, so it may be slow. It is repeated
        when another process saves a turn first, so it must have no lasting effect.
        """

    def reply_all(self, conversations: Sequence[Conversation]) -> list[Reply]:
        """Answer each conversation as `reply` would."""


def strategy_for(turn: int) -> Strategy:
    """Return the strategy of a turn, counted from 1."""
    if turn <= _LAST_TRUST_TURN:
        return Strategy.BUILD_TRUST
    if turn <= _LAST_CONFUSION_TURN:
        return Strategy.EXPRESS_CONFUSION
    return Strategy.PROBE_DETAILS


def persona_for(scam_type: ScamType | None) -> Persona:
    """Return the victim that this kind of scam hopes to find."""
    for persona, scam_types in _PERSONAS.items():
        if scam_type in scam_types:
            return Persona(persona)
    return Persona.CONFUSED
