"""Recognise what is written with "@": UPI ids, e-mail addresses and chat handles."""

import re
from collections.abc import Iterator

from scamshield.entities.candidate import Candidate
from scamshield.entities.cues import WORDS, tokens_after, tokens_before
from scamshield.entities.known import COMMON_ENDINGS, PAYMENTS, UPI_HANDLES, split_host
from scamshield.entities.links import true_host
from scamshield.entities.types import EntityKind
from scamshield.text import Normalised

_AFTER_AT = re.compile(r"@([a-z0-9][a-z0-9_-]{0,62})((?:\.[a-z0-9][a-z0-9-]{0,62}){0,6})")
_NAME_AT_END = re.compile(r"[a-z0-9](?:[a-z0-9_+*-]|\.(?!\.))*$")
_LONGEST_NAME = 100
_MASKED = re.compile(r"\*|xxx")
# "id-9000012345@ybl", but not "gpay-1123@okbizaxis", which is how merchant ids look.
_GLUED_LABEL = re.compile(r"(?:upi-?id|upi|vpa|id|e-?mail|mail)-")
_UPI_HANDLE = re.compile(r"([a-z]{2,30})\d{0,4}")
_CHAT_APPS = {
    "telegram": EntityKind.TELEGRAM_HANDLE,
    "tg": EntityKind.TELEGRAM_HANDLE,
    "टेलीग्राम": EntityKind.TELEGRAM_HANDLE,
    "whatsapp": EntityKind.WHATSAPP_HANDLE,
}
_NAMED_CHAT_HANDLE = re.compile(
    r"(telegram|whatsapp) (?:id|handle|username|user name)(?: is | ?[:-] ?| )"
    r"([a-z](?=[a-z]{0,30}[0-9_])[a-z0-9_]{4,31})(?![a-z0-9_@])"
)


def find_addresses(message: Normalised) -> Iterator[Candidate]:
    """Yield UPI ids, e-mail addresses and Telegram or WhatsApp handles."""
    folded = message.folded
    if "telegram" in folded or "whatsapp" in folded:
        for named in _NAMED_CHAT_HANDLE.finditer(folded):
            yield Candidate(_CHAT_APPS[named[1]], "@" + named[2], *named.span(2), 0.85)
    done = 0
    for match in _AFTER_AT.finditer(folded):
        name = _NAME_AT_END.search(folded, max(done, match.start() - _LONGEST_NAME), match.start())
        done = match.end()
        if name is None or name[0] in _CHAT_APPS:
            found = _chat_handle(folded, match)
        elif _MASKED.search(name[0]):
            continue
        else:
            label = _GLUED_LABEL.match(name[0])
            start = name.start() + (label.end() if label else 0)
            found = _email(message, start, match) or _upi_id(message, start, match)
        if found:
            yield found


def _email(message: Normalised, start: int, match: re.Match[str]) -> Candidate | None:
    host_start = match.start(1)
    labels = message.text[host_start : match.end()].split(".")
    # A full stop with no space after it joins the next sentence to the address.
    while len(labels) > 1:
        ending = labels[-1].lower()
        complete = labels[-2].lower() in COMMON_ENDINGS | UPI_HANDLES
        next_sentence = complete and (labels[-1].istitle() or len(ending) > 2)
        real = ending in ("com", "net", "org", "example") or (
            not next_sentence and split_host(".".join(labels).lower())[1]
        )
        if real and match[1] not in PAYMENTS["coined_handles"]:
            end = host_start + len(".".join(labels))
            value = message.folded[start:host_start] + true_host(message, host_start, end)
            return Candidate(EntityKind.EMAIL, value, start, end, 0.97)
        labels.pop()
    return None


def _upi_id(message: Normalised, start: int, match: re.Match[str]) -> Candidate | None:
    folded = message.folded
    if match[2] == ".ifsc.npci":
        return Candidate(EntityKind.UPI_ID, folded[start : match.end()], start, match.end(), 0.95)
    handle = match[1].rstrip("-_")
    if (glued := handle.partition("-")[0]) in UPI_HANDLES:
        handle = glued
    end = match.start(1) + len(handle)
    shape = _UPI_HANDLE.fullmatch(handle)
    if shape is None or match.start() - start < 2:
        return None
    if handle in UPI_HANDLES:
        return Candidate(EntityKind.UPI_ID, folded[start:end], start, end, 0.96)
    before = tokens_before(folded, start)
    if (
        shape[1] in PAYMENTS["not_handles"]
        or shape[1] in PAYMENTS["mail_providers"]
        or not {"password", "pwd", "pass"}.isdisjoint(before[-2:])
    ):
        return None
    about_payment = not WORDS["upi"].isdisjoint(before + tokens_after(folded, end))
    # Shops write "Sale@BigMart" for "at".
    names_a_place = (
        message.text[match.start(1)].isupper() and folded[start : match.start()].isalpha()
    )
    if names_a_place and not about_payment:
        return None
    confidence = 0.8 if about_payment else 0.55
    return Candidate(EntityKind.UPI_ID, folded[start:end], start, end, confidence)


def _chat_handle(folded: str, match: re.Match[str]) -> Candidate | None:
    if match[2] or not re.fullmatch(r"[a-z]\w{4,31}", match[1]):
        return None
    nearest_first = tokens_before(folded, match.start())[::-1] + tokens_after(folded, match.end())
    for word in nearest_first:
        if word in _CHAT_APPS:
            return Candidate(_CHAT_APPS[word], match[0], *match.span(), 0.9)
    return None
