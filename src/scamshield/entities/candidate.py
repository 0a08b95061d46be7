"""A recogniser's proposal, before overlaps are settled."""

from typing import NamedTuple

from scamshield.entities.types import EntityKind


class Candidate(NamedTuple):
    """A value read at `start:end` of the plain text. A derived one lies inside another."""

    kind: EntityKind
    value: str
    start: int
    end: int
    confidence: float
    derived: bool = False
