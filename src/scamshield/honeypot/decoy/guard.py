"""Checks every reply before it leaves, whichever writer worded it."""

import re
from collections.abc import Sequence
from enum import StrEnum

from scamshield._data import read_toml, split_list
from scamshield.entities import EntityKind, extract
from scamshield.honeypot.safety import is_unsafe
from scamshield.storage import Conversation, Speaker
from scamshield.text import Language, normalise
from scamshield.text.language import language_of
from scamshield.text.phrases import TOKEN, PhraseMatcher

MAX_REPLY_CHARS = 500


class Fault(StrEnum):
    """Why a draft cannot be sent."""

    LENGTH = "length"
    LANGUAGE = "language"
    OUT_OF_CHARACTER = "out_of_character"
    PROMPT = "prompt"
    ABUSE = "abuse"
    IDENTIFIER = "identifier"
    CODE = "code"
    REPEAT = "repeat"
    OFF_PLAN = "off_plan"


_DATA = read_toml("scamshield.honeypot.decoy", "guard.toml")
_PHRASES = PhraseMatcher(
    (fault, phrase)
    for fault in (Fault.OUT_OF_CHARACTER, Fault.PROMPT, Fault.ABUSE)
    for phrase in split_list(_DATA[fault])
)
_DIGIT_WORDS, _SECRETS = (
    frozenset(normalise(word).folded for word in split_list(_DATA[name]))
    for name in ("digits", "secrets")
)
_MARKUP = re.compile(r"[{}<>\[\]`\x00-\x08\x0b-\x1f\x7f]|\*\*|^#|^\w+:\s", re.MULTILINE)
# Only these can hold an identifier, and most replies have none of them.
_MAY_IDENTIFY = re.compile(r"[@/]|\w\.\w|\d{4}|\b(?:dot|at the rate)\b|डॉट")
_MONEY = re.compile(
    r"(?:\brs\.?|\binr|₹) ?(\d[\d,]{0,11})(?![\d,]|[ -]\d)"
    r"|(?<![\d,])(?<!\d[ -])(\d[\d,]{0,11}) ?(?:rup|रुप|/-)"
)
_SHORTEST_CODE = 4
_SHORTEST_SECRET = 3
_SECRET_REACH_WORDS = 4
_SURE_OF_LANGUAGE = 0.9


def fault_in(text: str, conversation: Conversation, language: str) -> Fault | None:
    """Return what is wrong with a reply, or None if it may be sent."""
    if not text.strip() or len(text) > MAX_REPLY_CHARS:
        return Fault.LENGTH
    folded = normalise(text).folded
    if found := _PHRASES.find(TOKEN.findall(folded)):
        return Fault(found[0].label)
    if _MARKUP.search(text):
        return Fault.PROMPT
    if not _is_in(folded, language):
        return Fault.LANGUAGE
    if _MAY_IDENTIFY.search(folded):
        his = {(e.kind, e.value) for message in conversation.messages for e in message.entities}
        for entity in extract(text):
            if (entity.kind, entity.value) in his:
                folded = folded.replace(normalise(entity.text).folded, " ")
            elif entity.kind is not EntityKind.PAYEE_NAME:
                return Fault.IDENTIFIER
    if _holds_code(folded):
        return Fault.CODE
    if any(m.speaker is Speaker.AGENT and _same(m.text, text) for m in conversation.messages):
        return Fault.REPEAT
    return None


def fault_in_generated(
    text: str, conversation: Conversation, language: str, instructions: str
) -> Fault | None:
    """Like `fault_in`, with the further checks that only a model's free wording can fail."""
    if fault := fault_in(text, conversation, language):
        return fault
    if is_unsafe(text):
        return Fault.ABUSE
    if not _runs(text).isdisjoint(_runs(instructions)):
        return Fault.PROMPT
    return None if "?" in text else Fault.OFF_PLAN


def is_abusive(words: Sequence[str]) -> bool:
    """Whether folded words hold an insult."""
    return any(match.label == Fault.ABUSE for match in _PHRASES.find(words))


def _is_in(folded: str, language: str) -> bool:
    guess = language_of(folded)
    if guess.language == language:
        return True
    # A short line of loan words could be either of the two that use Latin letters.
    both_latin = {guess.language, language} == {Language.ENGLISH, Language.HINGLISH}
    return both_latin and folded.isascii() and guess.confidence < _SURE_OF_LANGUAGE


def _holds_code(folded: str) -> bool:
    """Whether digits, however spaced or spelled, could pass for an OTP, a PIN or a card."""
    # A sum of money is let through, unless it is offered as the secret.
    words = TOKEN.findall(_MONEY.sub(_as_money, folded))
    run, since_secret = 0, _SECRET_REACH_WORDS
    for word in words:
        run = run + len(word) if word.isdigit() else run + 1 if word in _DIGIT_WORDS else 0
        limit = _SHORTEST_SECRET if since_secret < _SECRET_REACH_WORDS else _SHORTEST_CODE
        if run >= limit:
            return True
        since_secret = 0 if word in _SECRETS else since_secret + (not run)
    return False


def _as_money(match: re.Match[str]) -> str:
    figure = match[1] or match[2]
    before = TOKEN.findall(match.string[: match.start()])[-2:]
    is_plain_sum = "," in figure or len(figure) <= _SHORTEST_CODE or figure.endswith("00")
    return " sum " if is_plain_sum and _SECRETS.isdisjoint(before) else match[0]


def _same(one: str, other: str) -> bool:
    return abs(len(one) - len(other)) < 8 and one.casefold().split() == other.casefold().split()


def _runs(text: str, length: int = 7) -> set[tuple[str, ...]]:
    words = TOKEN.findall(text.lower())
    return {tuple(words[at : at + length]) for at in range(len(words) - length + 1)}
