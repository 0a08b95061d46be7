"""What is remembered of a call between chunks. Its size does not grow with the call."""

from dataclasses import asdict, dataclass, field
from typing import Any


@dataclass(frozen=True, slots=True)
class Memory:
    """What the words so far have shown."""

    # The last words, with numbers masked, as heard and as translated.
    recent: str = ""
    recent_english: str = ""
    # Cues that no later word can overturn, each with a strength that fades from 1.
    cues: dict[str, float] = field(default_factory=dict)
    # Cues in the very last words, which the next ones may yet take back.
    pending: list[str] = field(default_factory=list)
    pending_english: list[str] = field(default_factory=list)
    # The words that last gave each cue.
    phrases: dict[str, str] = field(default_factory=dict)
    # How often each kind of pressure or demand has come, fading likewise.
    repeats: dict[str, float] = field(default_factory=dict)
    # The message model's log-odds, averaged over the last words.
    model_log_odds: float = 0.0
    pressure: float = 0.0


@dataclass(frozen=True, slots=True)
class RiskState:
    """A call's state; `RiskState()` starts one. Treat it as opaque."""

    memory: Memory = field(default_factory=Memory)
    elapsed_seconds: float = 0.0
    chunks: int = 0
    words_score: int = 0
    # What stands for the rest of a call whose settled words have reached HIGH.
    held_scores: dict[str, int] = field(default_factory=dict)
    held_flags: list[str] = field(default_factory=list)
    held_keywords: list[str] = field(default_factory=list)
    behaviour: dict[str, float] = field(default_factory=dict)
    unread: bool = False
    # When each type of alert, and each kind of demand, was last warned of.
    warned_at: dict[str, float] = field(default_factory=dict)

    def to_dict(self) -> dict[str, Any]:
        """Return the state as plain values, ready for JSON."""
        return asdict(self)

    @classmethod
    def from_dict(cls, values: dict[str, Any]) -> "RiskState":
        """Rebuild what `to_dict` returned."""
        return cls(**{**values, "memory": Memory(**values["memory"])})
