"""Turn a decoded JSON row, a message or a whole conversation, into a message."""

import math
from typing import Any

from scamshield.readers import fields
from scamshield.readers.types import BadRow, Message, RowId

TURNS = "turns"
_SPEAKER_FIELDS = ("sender", "role", "speaker", "from", "author")
_SUSPECTS = frozenset({"scammer", "fraudster", "attacker", "suspect", "caller"})
# "agent" is not here: beside a customer it is the other party. Beside a scammer it is the decoy,
# but then the scammer's turns are chosen by name.
_OUR_SIDE = frozenset(
    {"customer", "user", "me", "self", "victim", "recipient", "decoy", "honeypot"}
)
_ROLES = _SUSPECTS | _OUR_SIDE | {"agent", "assistant", "other"}


class _NoMessageError(Exception):
    """The row holds nothing to scan."""


def is_record(value: object, column: str | None) -> bool:
    """Whether `value` is an object with a message or the turns of a conversation."""
    if not isinstance(value, dict):
        return False
    name = _message_field(value, column)
    return _has_turns(value) or (name is not None and not isinstance(value[name], list))


def read_record(value: object, location: str, column: str | None) -> Message | BadRow:
    """Return the message in `value`. Only its text and sender are kept for the analysis."""
    if isinstance(value, str):
        return Message(location, value)
    if not isinstance(value, dict):
        return BadRow(location, f"expected an object or a string, found {_describe(value)}")
    row_id = _own_id(value)
    try:
        if _has_turns(value) and (column is None or _message_field(value, column) in (None, TURNS)):
            text = _other_party(value[TURNS], None if column == TURNS else column)
            return Message(location, text, row_id)
        text, sender = _text_and_sender(value, column)
    except _NoMessageError as error:
        return BadRow(location, str(error), row_id)
    # "scammer" in a sender field is a label, not an address.
    is_role = sender is not None and sender.casefold() in _ROLES
    return Message(location, text, row_id, None if is_role else sender)


def _has_turns(row: dict[str, Any]) -> bool:
    return isinstance(row.get(TURNS), list)


def _message_field(row: dict[str, Any], column: str | None) -> str | None:
    # An export with both `text` and `message` may fill either one.
    for names in ([name for name, value in row.items() if value not in (None, "")], list(row)):
        if (index := fields.find_message(names, column)) is not None:
            return names[index]
    index = fields.find_message_loosely(names) if column is None else None
    return None if index is None else names[index]


def _own_id(row: dict[str, Any]) -> RowId | None:
    index = fields.find_id(list(row))
    value = None if index is None else list(row.values())[index]
    if isinstance(value, bool) or (isinstance(value, float) and not math.isfinite(value)):
        return None
    return value if isinstance(value, RowId) and value != "" else None


def _text_and_sender(row: dict[str, Any], column: str | None) -> tuple[str, str | None]:
    name = _message_field(row, column)
    if name is None:
        wanted = "'text' or 'message'" if column is None else repr(column)
        seen = fields.list_names(list(row), numbered=False) or "none"
        raise _NoMessageError(f"there is no {wanted} field; name one with --column. Fields: {seen}")
    text = row[name]
    if isinstance(text, dict) and (inner := _message_field(text, None)):
        row, text = row | text, text[inner]
    if not isinstance(text, str):
        raise _NoMessageError(f"the field {name!r} holds {_describe(text)}, not text")
    index = fields.find_sender(list(row))
    sender = None if index is None else list(row.values())[index]
    return text, (str(sender).strip() or None) if type(sender) in (str, int) else None


def _other_party(turns: list[Any], column: str | None) -> str:
    spoken: list[tuple[str, str]] = []
    for number, turn in enumerate(turns, 1):
        if isinstance(turn, str):
            spoken.append(("", turn))
            continue
        name = _message_field(turn, column) if isinstance(turn, dict) else None
        if name is None or not isinstance(turn[name], str | None):
            raise _NoMessageError(f"turn {number} of the conversation has no text")
        speaker = next((turn[key] for key in _SPEAKER_FIELDS if key in turn), "")
        spoken.append((str(speaker).strip().casefold(), turn[name] or ""))
    theirs = [text for speaker, text in spoken if speaker in _SUSPECTS] or [
        text for speaker, text in spoken if speaker not in _OUR_SIDE
    ]
    if not theirs:
        raise _NoMessageError("the conversation has no turn from the other party")
    return "\n".join(theirs)


def _describe(value: object) -> str:
    names = {list: "a list", dict: "an object", bool: "true or false", type(None): "null"}
    return names.get(type(value), "a number")
