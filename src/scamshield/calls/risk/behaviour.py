"""How the caller behaves over time: the pressure index, and the patterns in it."""

import math
from dataclasses import replace

from scamshield.calls.risk.policy import POLICY
from scamshield.calls.risk.state import Memory

_PRESSURE, _BEHAVIOUR = POLICY["pressure"], POLICY["behaviour"]


def relaxed(memory: Memory, seconds: float) -> Memory:
    """Let pressure drain away over some seconds, so that only a quick build-up shows."""
    kept = 0.5 ** (seconds / _PRESSURE["half_life_seconds"])
    return replace(memory, pressure=memory.pressure * kept)


def pressure_index(memory: Memory) -> float:
    """Return the CPI, from 0 to 100."""
    return round(100 * (1 - math.exp(-memory.pressure / _PRESSURE["scale"])), 1)


def patterns(memory: Memory, intents: dict[str, float]) -> dict[str, float]:
    """Return the patterns that show now, each at full strength."""
    tactics = {kind for kind, count in memory.repeats.items() if count >= 0.5}
    demands = any(intents.get(name) for name in POLICY["alerts"]["demands"])
    repeats = max((memory.repeats.get(kind, 0.0) for kind in _BEHAVIOUR["repeated"]), default=0.0)
    shown = {
        "cpi_spike_detected": pressure_index(memory) >= _PRESSURE["spike_from"],
        "repetition_loop": repeats >= _BEHAVIOUR["repeats_from"],
        "stacked_tactics": len(tactics) >= _BEHAVIOUR["tactics_from"],
        "steering_to_action": demands,
        # The average gets this high only if the wording stays that of a scam for a while.
        "scripted_pitch": memory.model_log_odds >= _BEHAVIOUR["scripted_from_log_odds"],
    }
    return {name: 1.0 for name, holds in shown.items() if holds}


def behaviour_score(strengths: dict[str, float], memory: Memory) -> int:
    """Score the patterns and the present pressure."""
    points = sum(_BEHAVIOUR["points"][name] * strength for name, strength in strengths.items())
    return min(100, round(float(points + _BEHAVIOUR["cpi_share"] * pressure_index(memory))))
