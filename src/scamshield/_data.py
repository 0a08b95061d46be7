"""Read the data files that ship inside the package."""

import tomllib
from importlib.resources import files
from typing import Any


def read_toml(package: str, name: str) -> dict[str, Any]:
    """Parse `data/<name>` of a package."""
    return tomllib.loads((files(package) / "data" / name).read_text(encoding="utf-8"))


def split_list(entries: str) -> list[str]:
    """Split a comma-separated list, which may run over several lines."""
    return [" ".join(entry.split()) for entry in entries.split(",") if entry.strip()]
