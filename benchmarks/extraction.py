"""Precision and recall of extraction on the written sets: `python -m benchmarks.extraction`."""

import argparse
import json
from collections import Counter
from pathlib import Path

from scamshield import extract

DATA = Path(__file__).parent / "data"
MAIN_KINDS = ("upi_id", "bank_account", "ifsc_code", "phone_number", "url")
ALL_MAIN = "the five main kinds"


def count(path: Path, *, show_errors: bool = False) -> Counter[tuple[str, str]]:
    """Count the right, wrong and missed values, by kind and by group of message."""
    counts: Counter[tuple[str, str]] = Counter()
    for line in path.read_text(encoding="utf-8").splitlines():
        row = json.loads(line)
        wanted = {(kind, value) for kind, values in row["entities"].items() for value in values}
        found = {(entity.kind.value, entity.value) for entity in extract(row["text"])}
        outcomes = {"right": found & wanted, "wrong": found - wanted, "missed": wanted - found}
        for outcome, pairs in outcomes.items():
            for kind, _ in pairs:
                main = [ALL_MAIN, f"main kinds, {row['group']}"] if kind in MAIN_KINDS else []
                counts.update((name, outcome) for name in (kind, "every kind", *main))
        if show_errors and found != wanted:
            print(f"{row['text']!r}\n  wrong {found - wanted}, missed {wanted - found}")
    return counts


def main() -> None:
    """Print a table for one of the two sets."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--set", choices=("dev", "test"), default="test")
    chosen = parser.parse_args().set
    # Only the development set shows its errors, so that nobody tunes on the test set.
    counts = count(DATA / f"extraction_{chosen}.jsonl", show_errors=chosen == "dev")
    print("| Kind | Values | Precision | Recall |\n|---|---|---|---|")
    for name in sorted({name for name, _ in counts}):
        right, wrong, missed = (counts[name, outcome] for outcome in ("right", "wrong", "missed"))
        precision, recall = right / max(1, right + wrong), right / max(1, right + missed)
        print(f"| {name} | {right + missed} | {precision:.1%} | {recall:.1%} |")


if __name__ == "__main__":
    main()
