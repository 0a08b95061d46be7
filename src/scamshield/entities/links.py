"""Recognise web links, `upi://` links, and what chat and payment links carry."""

import re
from collections.abc import Iterator
from contextlib import suppress
from urllib.parse import unquote_plus

from scamshield.entities.candidate import Candidate
from scamshield.entities.cues import tokens_after, tokens_before
from scamshield.entities.known import COMMON_ENDINGS, LINKS, split_host
from scamshield.entities.phones import read_phone
from scamshield.entities.types import EntityKind
from scamshield.text import Normalised

# Printable ASCII but for the quotes and brackets that no link holds unescaped.
_TAIL = r"[!#-;=?-Z_a-z~]"
_HOST = r"[a-z0-9][a-z0-9_-]{0,62}(?:\.[a-z0-9][a-z0-9_-]{0,62}){1,12}"
_LINK = re.compile(
    rf"(?P<scheme>https?://)(?P<user>[a-z0-9._:-]{{1,80}}@)?(?P<host>{_HOST})"
    rf"|(?<![a-z0-9@_-])(?<![a-z0-9]\.)(?P<bare>{_HOST})"
)
_PORT_AND_PATH = re.compile(rf"(?::\d{{2,5}})?(?:(?:/|[?#](?=[a-z0-9]+=)){_TAIL}*)?")
_DOTTED = re.compile(r"\.[a-z0-9][a-z0-9]|\.\d")
_IP_ADDRESS = re.compile(r"\d{1,3}(?:\.\d{1,3}){3}")
_NEXT_LINK = re.compile(r"[,;]https?://")
_SENTENCE_AFTER_PATH = re.compile(r"[.,][A-Z][a-z]{1,12}$")
_INNER_ENDING = re.compile(r"\w\w[.-](?:com|gov|org|co)[.-]")
_UPI_LINK = re.compile(rf"(?:upi|tez|phonepe|paytmmp)://[a-z/]{{3,12}}\?{_TAIL}+")
_PARAMETER = re.compile(r"[?&;](pa|pn)=([^&]+)")
_CHAT_NUMBER = re.compile(r"(?:^/|[?&]phone=)(?:\+|%2b)?(\d{10,15})(?!\d)")
_TELEGRAM_NAME = re.compile(r"/(?!joinchat|share|s/)([a-z]\w{3,31})(?!\w)")


def find_links(message: Normalised) -> Iterator[Candidate]:
    """Yield each link, followed by the identifiers inside it."""
    folded = message.folded
    if "://" in folded:
        yield from _upi_links(message)
    if not _DOTTED.search(folded):
        return
    position = 0
    while match := _LINK.search(folded, position):
        position = match.end()
        host_start, host_end = match.span("host" if match["scheme"] else "bare")
        host_end = _without_next_sentence(message.text, host_start, host_end)
        if not match["scheme"]:
            host_start = _without_last_sentence(folded, host_start, host_end)
        end = _link_end(folded, host_end)
        if sentence := _SENTENCE_AFTER_PATH.search(message.text, host_end, end):
            end = sentence.start()
        host, path = folded[host_start:host_end], message.text[host_end:end]
        if match["scheme"]:
            start, confidence = match.start(), 0.98
        elif _is_bare_link(message, host_start, host_end, path):
            start, confidence = host_start, 0.9 if path or host.startswith("www.") else 0.8
        else:
            continue
        prefix = folded[start:host_start] or "http://"
        value = prefix + true_host(message, host_start, host_end) + path
        yield Candidate(EntityKind.URL, value, start, end, confidence)
        yield from _chat_contacts(host, path.lower(), host_end)
        position = max(end, start + 1)


def true_host(message: Normalised, start: int, end: int) -> str:
    """Return a host as a browser would look it up, so a look-alike never becomes the real one."""
    written = message.written(start, end)
    plain = message.folded[start:end]
    if not written.isascii():
        with suppress(UnicodeError):
            encoded = written.encode("idna").decode().lower()
            if "xn--" in encoded and re.fullmatch(r"[a-z0-9._-]+", encoded):
                return encoded
    return plain


def _without_next_sentence(text: str, start: int, end: int) -> int:
    """Cut "shop.com.Thanks" back to "shop.com"."""
    labels = text[start:end].split(".")
    if len(labels) < 3 or text.startswith("/", end) or labels[-2].lower() not in COMMON_ENDINGS:
        return end
    last = labels[-1]
    if last.istitle() or not split_host(text[start:end].lower())[1]:
        return end - len(last) - 1
    return end


def _without_last_sentence(folded: str, start: int, end: int) -> int:
    """Cut "now.www.shop.com" and "here.bit.ly" forward to the host."""
    for opening in (".www.", ".bit.ly", ".wa.me", ".tinyurl.", ".cutt.ly"):
        if (found := folded.find(opening, start, end)) > 0:
            return found + 1
    return start


def _link_end(folded: str, host_end: int) -> int:
    tail = _PORT_AND_PATH.match(folded, host_end)
    end = tail.end() if tail else host_end
    if glued := _NEXT_LINK.search(folded, host_end, end):
        end = glued.start()
    return _without_punctuation(folded, host_end, end)


def _without_punctuation(folded: str, start: int, end: int) -> int:
    unopened = folded.count(")", start, end) - folded.count("(", start, end)
    while end > start and (folded[end - 1] in ".,;:!?'*(" or (folded[end - 1] == ")" and unopened)):
        unopened -= folded[end - 1] == ")"
        end -= 1
    return end


def _is_bare_link(message: Normalised, start: int, end: int, path: str) -> bool:
    host = message.folded[start:end]
    ending = host.rpartition(".")[2]
    if message.folded.startswith("@", end):
        return False
    if not ending.isalpha():
        return len(path) > 1 and bool(_IP_ADDRESS.fullmatch(host))
    # No sentence runs on like "brand.com-pay.xin" or "shop.co.za".
    unlike_prose = host.startswith("www.") or _INNER_ENDING.search(host)
    if ending not in COMMON_ENDINGS and not path and not unlike_prose:
        return False
    name, suffix = split_host(host)
    if not suffix or not (name or path):
        return False
    if unlike_prose:
        return True
    # "B.Com", "Rs.500.in" and "Rs.20.kg/month" are prose.
    if name.isdigit() and len(name) < 6 and not any(map(str.isupper, path)) and len(path) < 7:
        return False
    if len(path) > 1:
        return ending in COMMON_ENDINGS or len(ending) == 2 or not path[1:].isalpha()
    written_ending = message.text[end - len(ending) : end]
    if ending in LINKS["plain_endings"] and (ending == "com" or not written_ending.istitle()):
        return len(name) > 1
    return not written_ending.istitle() and _reads_as_host(message.folded, start, end, name, suffix)


def _reads_as_host(folded: str, start: int, end: int, name: str, suffix: str) -> bool:
    """Tell "sbikyc.in" from "I will come.in the morning"."""
    if "." in suffix or (len(name) > 3 and not name.isalpha() and not name[0].isdigit()):
        return True
    introduced = not LINKS["link_cues"].isdisjoint(tokens_before(folded, start)[-1:])
    introduced = introduced or folded.endswith((": ", ":"), 0, start)
    if suffix == "in" and len(name) >= 4:
        follower = tokens_after(folded, end)[:1] if folded.startswith(" ", end) else []
        return introduced or LINKS["after_in"].isdisjoint(follower)
    prose_follows = folded[end : end + 1] == " " and folded[end + 1 : end + 2].isascii()
    if prose_follows:
        return len(name) >= 11 or (introduced and len(name) >= 5)
    return len(name) >= 6 or (introduced and len(name) >= 2)


def _chat_contacts(host: str, path: str, offset: int) -> Iterator[Candidate]:
    is_telegram = host in LINKS["telegram_hosts"]
    if not is_telegram and host not in LINKS["whatsapp_hosts"]:
        return
    if number := _CHAT_NUMBER.search(path):
        digits = number[1]
        if phone := read_phone(digits if len(digits) == 10 else "+" + digits):
            start, end = offset + number.start(1), offset + number.end(1)
            yield Candidate(EntityKind.PHONE_NUMBER, phone, start, end, 0.95, derived=True)
    elif is_telegram and (name := _TELEGRAM_NAME.match(path)):
        start, end = offset + name.start(1), offset + name.end(1)
        yield Candidate(EntityKind.TELEGRAM_HANDLE, "@" + name[1], start, end, 0.95, derived=True)


def _upi_links(message: Normalised) -> Iterator[Candidate]:
    for match in _UPI_LINK.finditer(message.folded):
        start, end = match.start(), _without_punctuation(message.folded, *match.span())
        link = message.text[start:end].replace("&amp;", "&")
        yield Candidate(EntityKind.UPI_LINK, link, start, end, 0.98)
        for parameter in _PARAMETER.finditer(message.folded, start, end):
            first, last = parameter.span(2)
            value = " ".join(unquote_plus(message.text[first:last]).split())
            if parameter[1] == "pn" and value.isprintable() and value:
                yield Candidate(EntityKind.PAYEE_NAME, value, first, last, 0.9, derived=True)
            elif parameter[1] == "pa" and re.fullmatch(r"[\w.-]+@[\w.]+", value, re.ASCII):
                yield Candidate(EntityKind.UPI_ID, value.lower(), first, last, 0.98, derived=True)
