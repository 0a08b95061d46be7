"""Read the scripts, which are stored one call to a line."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

SETS = ("dev", "test")
LANGUAGES = ("en", "hi", "ta", "te", "ml")
_DATA = Path(__file__).parent / "data"


@dataclass(frozen=True)
class Script:
    """What one caller says, in order.

    For a fraud, `first_request` is the index of the first sentence that asks for something
    dangerous, such as a code, card details, a payment or an app install.
    """

    id: str
    language: str
    label: Literal["fraud", "benign"]
    kind: str
    sentences: tuple[str, ...]
    first_request: int | None = None


def load(set_name: str, language: str | None = None) -> list[Script]:
    """Return the scripts of `dev` or `test`, in one language or in all."""
    if set_name not in SETS:
        raise ValueError(f"Unknown set {set_name!r}: choose from {', '.join(SETS)}.")
    if language is not None and language not in LANGUAGES:
        raise ValueError(f"Unknown language {language!r}: choose from {', '.join(LANGUAGES)}.")
    with (_DATA / f"{set_name}.jsonl").open(encoding="utf-8") as lines:
        rows = [json.loads(line) for line in lines]
    scripts = [Script(**row | {"sentences": tuple(row["sentences"])}) for row in rows]
    return [script for script in scripts if language in (None, script.language)]
