"""Evidence in a link, judged from its spelling alone: a link is never opened."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress

from scamshield._data import read_toml, split_list
from scamshield.entities.known import split_host
from scamshield.text import normalise

_DATA = read_toml("scamshield.detection", "domains.toml")
_BRANDS = {brand: split_list(domains) for brand, domains in _DATA.pop("brands").items()}
_LISTS = {name: frozenset(split_list(entries)) for name, entries in _DATA.items()}
_OFFICIAL = _LISTS["official"].union(_LISTS["restricted_endings"], *_BRANDS.values())
_URL_PARTS = re.compile(r"[a-z]+://(?P<user>[^/@]*@)?(?P<host>[^/:?#]*)(?P<path>.*)")
_BAIT = re.compile("|".join(sorted(_LISTS["bait_words"])))
# A short brand is also inside ordinary words ("public", "groups"), so it must open a label.
_BRAND_IN_HOST = re.compile(
    "|".join(
        brand if len(brand) > 5 or brand in ("sbi", "hdfc", "icici", "paytm", "usps", "yono")
        else rf"(?<![a-z]){brand}" + ("(?![a-z])" if len(brand) == 3 else "")
        for brand in _BRANDS
    )
)  # fmt: skip
_DIGITS_AS_LETTERS = str.maketrans("0135", "oies")
_MACHINE_MADE = re.compile(r"[a-z]\d+[a-z]|\d[a-z]+\d|[bcdfghjklmnpqrstvwxz]{5}|[a-z]\d{2}")


def link_signals(url: str, words: Collection[str]) -> Iterator[str]:
    """Yield the names of the signals that a link gives, beside the words of its message."""
    parts = _URL_PARTS.match(url.lower())
    if parts is None:
        return
    host = parts["host"]
    labels = host.split(".")
    parents = {".".join(labels[index:]) for index in range(len(labels))}
    if ".apk" in parts["path"]:
        yield "link_apk"
    if parts["user"] or labels[-1].isdigit():
        yield "link_ip_address"
    elif not parents.isdisjoint(_LISTS["chat_hosts"]):
        yield "link_chat"
    elif not parents.isdisjoint(_LISTS["shorteners"]):
        yield "link_shortened"
    elif not parents.isdisjoint(_LISTS["free_hosts"]):
        yield "link_free_host"
        if host not in _LISTS["free_hosts"]:
            yield from _imitation(host)
    elif not parents.isdisjoint(_OFFICIAL):
        yield "link_official"
    else:
        yield from _unlisted(host, words)


def _unlisted(host: str, words: Collection[str]) -> Iterator[str]:
    name, suffix = split_host(host)
    found = list(_imitation(host))
    if suffix in _LISTS["cheap_endings"]:
        found.append("link_cheap_ending")
    elif len(ending := host.rpartition(".")[2]) == 2 and ending not in _LISTS["usual_countries"]:
        found.append("link_unusual_country")
    if not found and "-" not in name and _is_named_in(name, words):
        yield "link_named"
        return
    if _MACHINE_MADE.search(name):
        found.append("link_random_name")
    if any(brand in words for brand in _BRANDS):
        yield "brand_link_mismatch"
    yield from found or ["link_unknown"]


def _imitation(host: str) -> Iterator[str]:
    disguised = "xn--" in host
    if disguised:
        with suppress(UnicodeError):
            host = normalise(host.encode().decode("idna")).folded
    if _BRAND_IN_HOST.search(host.translate(_DIGITS_AS_LETTERS)) or (disguised and host.isascii()):
        yield "link_look_alike"
    if _BAIT.search(host):
        yield "link_bait_words"


def _is_named_in(name: str, words: Collection[str]) -> bool:
    """Whether the domain starts with a word of the message, as "lenskart.com" does."""
    return any(name[:length] in words for length in range(max(4, len(name) // 2), len(name) + 1))
