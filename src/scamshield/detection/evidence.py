"""The catalogue of signals, and a signal as first found, before it is weighed."""

from typing import NamedTuple

from scamshield._data import read_toml

_POLICY = read_toml("scamshield.detection", "signals.toml")
GROUPS: dict[str, str] = {
    name: group for group, names in _POLICY["groups"].items() for name in names
}
DESCRIPTIONS: dict[str, str] = {
    name: text for names in _POLICY["groups"].values() for name, text in names.items()
}
SET_WEIGHTS: dict[str, float] = _POLICY["set_weights"]


class Evidence(NamedTuple):
    """A signal seen at `start:end` of the plain text."""

    name: str
    start: int
    end: int
