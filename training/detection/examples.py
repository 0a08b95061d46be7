"""Load labelled messages: the written corpus, the public files and a user's own."""

import csv
import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from scamshield import ScamType

CORPUS = Path(__file__).parents[1] / "corpus"
HELD_OUT = Path(__file__).parents[1] / "heldout"
WRITTEN = "written"
OWN = "own"
LABELS = ("scam", "legit", "spam")
_TYPES = {scam_type.value for scam_type in ScamType}
# The corpus has its own copy of this file.
_COPIED = "contrast_en"
_OTHER_PARTY = ("scammer", "customer")


class DataError(ValueError):
    """A file of examples cannot be used."""


@dataclass(frozen=True, slots=True)
class Example:
    """A labelled message. `source` names the unit that is held out as a whole."""

    text: str
    label: str
    source: str
    language: str = ""
    topic: str = ""
    train_ok: bool = True
    style: str = ""
    is_variant: bool = False

    @property
    def is_scam(self) -> bool:
        """Whether the right verdict is "scam"; lawful marketing is not one."""
        return self.label == "scam"


def written_examples(folder: Path = CORPUS) -> list[Example]:
    """Load a folder of `<language>/<style>-<subject>.tsv` files."""
    examples = []
    for path in sorted(folder.glob("*/*.tsv")):
        language = path.parent.name
        for number, line in enumerate(path.read_text(encoding="utf-8").split("\n")[1:], start=2):
            if not line:
                continue
            cells = line.split("\t")
            if len(cells) != 3 or cells[0] not in LABELS or cells[1] not in {*_TYPES, "other"}:
                raise DataError(f"{path}:{number}: expected a label, a topic and a text")
            text = cells[2].replace("\\n", "\n")
            style = path.stem.partition("-")[0]
            examples.append(
                Example(text, cells[0], WRITTEN, language, cells[1], folder == CORPUS, style)
            )
    return examples


def public_examples(folder: Path) -> list[Example]:
    """Load the public JSONL files; a conversation gives the other party's first message."""
    paths = [path for path in sorted(folder.glob("*.jsonl")) if path.stem != _COPIED]
    if not paths:
        raise DataError(f"{folder} holds no .jsonl files")
    examples = []
    for path in paths:
        for line in path.read_text(encoding="utf-8").split("\n"):
            if not line:
                continue
            row = json.loads(line)
            turns = [
                turn["text"] for turn in row.get("turns", ()) if turn["sender"] in _OTHER_PARTY
            ]
            text = turns[0] if turns else row.get("text", "")
            if text.strip():
                train_ok = row["train_ok"] is True
                examples.append(Example(text, row["label"], path.stem, row["lang"], "", train_ok))
    return examples


def own_examples(path: Path) -> list[Example]:
    """Load a user's JSONL or CSV file, with `text`, `label` and optionally `scam_type`."""
    examples = []
    for number, row in _rows(path):
        text, label = row.get("text"), str(row.get("label")).strip().lower()
        topic = str(row.get("scam_type") or "")
        if not isinstance(text, str) or not text.strip():
            raise DataError(f"{path}:{number}: the row has no `text`")
        if label not in LABELS:
            raise DataError(f"{path}:{number}: `label` must be one of {', '.join(LABELS)}")
        if topic and topic not in _TYPES:
            raise DataError(f"{path}:{number}: `scam_type` must be one of {', '.join(ScamType)}")
        if row.get("train_ok") is not False:
            examples.append(Example(text, label, OWN, topic=topic))
    return examples


def _rows(path: Path) -> Iterator[tuple[int, dict[str, object]]]:
    number = 0
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            if path.suffix.lower() == ".csv":
                reader = csv.DictReader(file)
                yield from ((reader.line_num, dict(row)) for row in reader)
                return
            for number, line in enumerate(file, start=1):
                if line.strip():
                    yield number, dict(json.loads(line))
    except UnicodeError as error:
        raise DataError(f"{path}: save the file as UTF-8") from error
    except (OSError, ValueError, TypeError, csv.Error) as error:
        raise DataError(f"{path}:{number}: {error}") from error
