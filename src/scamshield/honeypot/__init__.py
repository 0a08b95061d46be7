"""The honeypot: judges each message of a conversation and keeps a scammer talking."""

from scamshield.honeypot.decoy import Decoy, DecoyUnavailableError, Reply, Strategy, strategy_for
from scamshield.honeypot.intelligence import Finding, findings, goal_reached
from scamshield.honeypot.sessions import (
    IDLE_LIMIT,
    Clock,
    Honeypot,
    SessionExpiredError,
    SessionNotFoundError,
    TurnRequest,
    utc_now,
)
from scamshield.honeypot.turns import MAX_TURNS, Incoming, Turn, with_own_words

__all__ = [
    "IDLE_LIMIT",
    "MAX_TURNS",
    "Clock",
    "Decoy",
    "DecoyUnavailableError",
    "Finding",
    "Honeypot",
    "Incoming",
    "Reply",
    "SessionExpiredError",
    "SessionNotFoundError",
    "Strategy",
    "Turn",
    "TurnRequest",
    "findings",
    "goal_reached",
    "strategy_for",
    "utc_now",
    "with_own_words",
]
