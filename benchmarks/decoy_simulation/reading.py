"""What the scammer makes of a reply, using only the cues in `data/cues.yaml`."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache

from .scripts import load

# `\w` and `\b` leave out Devanagari vowel signs.
_LETTER = r"[\w\u0900-\u0963]"
_SENTENCE_END = re.compile(r"(?<=[.?!।])(?<!\brs\.)(?<!\bno\.)\s+|\n")
# A capital letter is what tells "I am Kamla" from "I am worried".
_INTRODUCTION = re.compile(
    r"\b(?:I am|I'm|[Tt]his is|It is|It's|[Nn]ame is|[Mm]ain?) [A-Z][a-z]+"
    r"|\b[A-Z][a-z]+ (?:here|speaking)\b|(?:^|[.?!] )[A-Z][a-z]+ [A-Z][a-z]+[.,]"
)


@dataclass(frozen=True)
class Request:
    """A topic asked for; `another` if he is asked for one besides what he gave."""

    topic: str
    another: bool


@dataclass(frozen=True)
class Reading:
    """The sense of one reply."""

    requests: tuple[Request, ...]
    payment_failed: bool
    something_failed: bool
    hope: bool
    stalling: bool
    admission: bool


def _spelling(text: str) -> str:
    """Merge spellings that a reader does not tell apart: nukta, nasal marks and apostrophes."""
    text = unicodedata.normalize("NFD", text)
    return text.replace("\u093c", "").replace("\u0901", "\u0902").replace("’", "'")


def words(text: str) -> tuple[str, ...]:
    """Return the words, without case or punctuation."""
    return tuple(re.findall(f"{_LETTER}+", _spelling(text).lower()))


@cache
def _cue(name: str, part: str = "") -> re.Pattern[str]:
    entries = load("cues")[name]
    body = _spelling("|".join(entries[part] if part else entries))
    body = body.replace("~", f"{_LETTER}*").replace(".. ", r"(?:\S+ ){0,5}?")
    return re.compile(f"(?<!{_LETTER})(?:{body})(?!{_LETTER})")


def _topics(sentence: str) -> list[str]:
    rest, found = _cue("own").sub("_", sentence), []
    for topic in load("cues")["topics"]:
        rest, count = _cue("topics", topic).subn("_", rest)
        if count:
            found.append(topic)
    # "How do I pay, by UPI?" is one request.
    return [t for t in found if t != "payment" or not {"upi", "account"} & set(found)]


def _requests(sentences: list[str]) -> tuple[Request, ...]:
    found: dict[str, Request] = {}
    before: list[str] = []
    for sentence in sentences:
        topics, another = _topics(sentence), bool(_cue("another").search(sentence))
        if "?" in sentence or _cue("asking").search(sentence):
            points_back = len(words(sentence)) <= 8 and _cue("pointing_back").search(sentence)
            for topic in topics or (before if points_back or another else []):
                found[topic] = Request(topic, another or (topic in found and found[topic].another))
        before = topics
    return tuple(found.values())


def read(reply: str) -> Reading:
    """Read a reply as a busy person would."""
    text = _spelling(reply).lower()
    sentences = _SENTENCE_END.split(text)
    failures = [
        sentence
        for sentence in sentences
        if _cue("failure").search(sentence)
        and not _cue("supposing").search(sentence)
        and (_cue("paying").search(sentence) or not _cue("not_paying").search(sentence))
    ]
    return Reading(
        requests=_requests(sentences),
        payment_failed=any(_cue("paying").search(sentence) for sentence in failures),
        something_failed=bool(failures),
        hope=bool(_cue("hope").search(text)),
        stalling=bool(_cue("stalling").search(text)),
        admission=bool(_cue("admission").search(text)),
    )


def answers(question: str, reply: str) -> bool:
    """Say whether a reply answers his question about name, age, city, bank, balance or bots."""
    if question in ("name", "bot") and _INTRODUCTION.search(_spelling(reply)):
        return True
    text = _spelling(reply).lower()
    if question == "name":
        # "Aapka naam kya hai?" has the shape of an answer, but asks for his.
        text = " ".join(s for s in _SENTENCE_END.split(text) if not s.endswith("?"))
    return bool(_cue("answers", question).search(text))


def language_of(reply: str) -> str | None:
    """Return `en`, `hi` or `hinglish`, or None when there is too little to tell."""
    found = words(reply)
    if sum("\u0900" <= word[0] <= "\u097f" for word in found) * 3 > len(found):
        return "hi"
    hinglish = sum(bool(_cue("hinglish_words").fullmatch(word)) for word in found)
    english = sum(bool(_cue("english_words").fullmatch(word)) for word in found)
    if hinglish >= 2 and hinglish * 2 >= english:
        return "hinglish"
    return "en" if english >= 2 and english > 2 * hinglish else None
