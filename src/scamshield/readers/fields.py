"""Recognise the message, id and sender among a table's columns or an object's fields."""

import re
from collections.abc import Sequence
from functools import lru_cache

# Best first. Names are compared without case, spaces or punctuation.
_MESSAGE_NAMES = (
    *("text", "message", "body", "messagetext", "messagebody", "messagecontent", "smstext"),
    *("smsbody", "sms", "msg", "content", "transcript", "messages", "texts"),
    *("संदेश", "सन्देश", "मैसेज", "செய்தி", "సందేశం", "സന്ദേശം"),
)
_ID_NAMES = ("id", "messageid", "msgid", "smsid", "rowid", "conversationid", "sessionid", "uuid")
_SENDER_NAMES = (
    *("sender", "senderid", "from", "address", "originator", "header", "sendernumber"),
    *("senderphone", "fromnumber", "प्रेषक"),
)
# What someone has already concluded about a row must not reach the analysis.
_ANNOTATIONS = frozenset({"label", "kind", "source", "class", "category", "scamtype", "origin"})
_MESSAGE_WORDS = frozenset({"text", "message", "body", "sms", "msg"})
_ABOUT_A_MESSAGE = _ANNOTATIONS | {
    *("id", "no", "number", "type", "date", "time", "count", "length", "status", "sender"),
    *("export", "report", "log", "language", "direction", "error"),
}
_WORD_BREAK = re.compile(r"[\s_.:*#()/'\"\ufeff\u200b-]+|(?<=[a-z])(?=[A-Z])")
_MAX_NAME_CHARS = 60


@lru_cache(maxsize=1024)
def _short_words(name: str) -> tuple[str, ...]:
    return tuple(word.casefold() for word in _WORD_BREAK.split(name) if word)


def _words(name: str) -> tuple[str, ...]:
    name = name.strip()
    return _short_words(name) if len(name) <= _MAX_NAME_CHARS else (name,)


def _find(names: Sequence[str], wanted: Sequence[str]) -> int | None:
    keys = ["".join(_words(name)) for name in names]
    return next((keys.index(key) for key in wanted if key in keys), None)


def find_message(names: Sequence[str], asked: str | None = None) -> int | None:
    """Return the index of the name that was asked for, or else of one that means "message"."""
    if asked is None:
        return _find(names, _MESSAGE_NAMES)
    return names.index(asked) if asked in names else _find(names, ["".join(_words(asked)) or asked])


def find_message_loosely(names: Sequence[str]) -> int | None:
    """Return the index of the only name like "Customer message", if there is just one."""
    found = [
        index
        for index, words in enumerate(map(_words, names))
        if len(words) <= 3 and _MESSAGE_WORDS & set(words) and not _ABOUT_A_MESSAGE & set(words)
    ]
    return found[0] if len(found) == 1 else None


def find_id(names: Sequence[str]) -> int | None:
    """Return the index of the row's own id."""
    return _find(names, _ID_NAMES)


def find_sender(names: Sequence[str]) -> int | None:
    """Return the index of the sender's SMS header or number."""
    return _find(names, _SENDER_NAMES)


def is_annotation(name: str) -> bool:
    """Whether `name` heads a label or other note about the message."""
    return "".join(_words(name)) in _ANNOTATIONS


def list_names(names: Sequence[str], *, numbered: bool = True) -> str:
    """Return names for an error message, cut to a readable length."""
    shown = [repr(name.strip()[:30]) for name in names[:20]]
    if numbered:
        shown = [f"{number} {name}" for number, name in enumerate(shown, 1)]
    return ", ".join(shown) + (", ..." if len(names) > 20 else "")
