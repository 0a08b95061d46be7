"""The decoy: understands a scammer's message, plans an answer, words it and checks it."""

from scamshield.honeypot.decoy.seam import (
    Decoy,
    DecoyUnavailableError,
    Reply,
    Strategy,
    persona_for,
    strategy_for,
)

__all__ = ["Decoy", "DecoyUnavailableError", "Reply", "Strategy", "persona_for", "strategy_for"]
