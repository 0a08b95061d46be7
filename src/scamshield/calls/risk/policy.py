"""The weights and thresholds of call risk, as read from the data files."""

from typing import Any

from scamshield._data import read_toml, split_list
from scamshield.calls.risk.types import RiskLevel

PACKAGE = "scamshield.calls.risk"
POLICY: dict[str, Any] = read_toml(PACKAGE, "policy.toml")
LEVEL_FLOORS = {RiskLevel(name): int(floor) for name, floor in POLICY["levels"].items()}
MEDIUM, HIGH = LEVEL_FLOORS[RiskLevel.MEDIUM], LEVEL_FLOORS[RiskLevel.HIGH]


def level_of(score: float) -> RiskLevel:
    """Return the band that a score falls in."""
    return [level for level, floor in LEVEL_FLOORS.items() if score >= floor][-1]


def cue_names(entries: str) -> frozenset[str]:
    """Read a list of cues, in which `@name` stands for one of the policy's sets."""
    return frozenset(
        name
        for entry in split_list(entries)
        for name in (cue_names(POLICY["sets"][entry[1:]]) if entry[0] == "@" else (entry,))
    )
