"""The decoy: understands a scammer's message, plans an answer, words it and checks it."""

from scamshield.honeypot.decoy.llm import Llm, LlmHealth, open_llm
from scamshield.honeypot.decoy.seam import (
    Decoy,
    DecoyUnavailableError,
    Reply,
    Strategy,
    persona_for,
    strategy_for,
)

__all__ = [
    "Decoy",
    "DecoyUnavailableError",
    "Llm",
    "LlmHealth",
    "Reply",
    "Strategy",
    "make_decoy",
    "open_llm",
    "persona_for",
    "strategy_for",
]


def make_decoy(llm: Llm | None = None) -> Decoy:
    """Return the decoy, worded by `llm` if there is one and else by the built-in writer."""
    # LangGraph takes seconds to import, which only a process that will converse should pay.
    from scamshield.honeypot.decoy.graph import GraphDecoy

    return GraphDecoy(llm)
