"""Evidence in a message's words: who it claims to be, what it asks, and how it presses."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from functools import cache

from scamshield._data import read_toml, split_list
from scamshield.detection.evidence import Evidence
from scamshield.text.phrases import TOKEN, PhraseMatcher

_LEXICONS = ("en", "hi", "ta", "te", "ml")
_SENTENCE_END = re.compile(r"[.!?;](?=\s)|[।\n]")
_VERB_REACH_CHARS = 45
_CODE = re.compile(r"(?<![\d,])\d{4,8}(?![\d,]\d)")
_PATTERNS = {
    "masked_account": re.compile(r"(?:xx|\*|\.\.|\bx|ending (?:with |in )?)\d{3,6}(?!\d)"),
    "large_amount": re.compile(
        r"(?<![\d,])\d{1,3}(?:(?:,\d{2,3}){1,5},\d{3}"
        r"| ?(?:lakh|lac|crore|million|लाख|करोड)[a-z]{0,2})"
    ),
}


def wording_evidence(prose: str) -> Iterator[Evidence]:
    """Yield the signals in folded text whose identifiers are blanked out."""
    tokens = list(TOKEN.finditer(prose))
    parts: dict[str, list[Evidence]] = {}
    for name, first, after in _lexicon().find([token[0] for token in tokens]):
        found = Evidence(name, tokens[first].start(), tokens[after - 1].end())
        if name[0] == "_":
            parts.setdefault(name, []).append(found)
        else:
            yield found
    if "_secret" in parts:
        yield from _secret_evidence(prose, parts)
    if "_upi_action" in parts and "_negation" not in parts:
        for action in parts["_upi_action"]:
            if _near(parts, "_enter", action) and (promise := _near(parts, "_receive", action)):
                yield _joined("pin_to_receive", action, promise)
    for name, pattern in _PATTERNS.items():
        if match := pattern.search(prose):
            yield Evidence(name, *match.span())


def _secret_evidence(prose: str, parts: dict[str, list[Evidence]]) -> Iterator[Evidence]:
    """Tell "share your OTP" from "never share your OTP" and "your OTP is 4821"."""
    has_code = _CODE.search(prose) is not None
    for secret in parts["_secret"]:
        if has_code and (given := _near(parts, "_code_given", secret)):
            yield _joined("delivers_code", secret, given)
        verb = _near(parts, "_disclose", secret, prose)
        if verb is None:
            continue
        request = _joined("asks_secret", secret, verb)
        negation = _near(parts, "_negation", verb, prose)
        # "If you do not share the OTP…" is still a demand.
        if negation and not _near(parts, "_condition", negation, prose, reach=16):
            yield _joined("warns_against_sharing", request, negation)
        elif "_doorstep" in parts:
            yield request._replace(name="doorstep_code")
        else:
            yield request


def _near(
    parts: dict[str, list[Evidence]],
    name: str,
    anchor: Evidence,
    same_sentence_of: str = "",
    reach: int = _VERB_REACH_CHARS,
) -> Evidence | None:
    """Return the closest part of that name, optionally within the anchor's sentence."""
    ordered = parts.get(name, [])
    at = bisect_left(ordered, anchor.start, key=lambda part: part.start)
    best, best_gap = None, reach
    for part in ordered[max(0, at - 1) : at + 1]:
        left, right = min(part.end, anchor.end), max(part.start, anchor.start)
        if right - left <= best_gap and not _SENTENCE_END.search(same_sentence_of, left, right):
            best, best_gap = part, right - left
    return best


def _joined(name: str, one: Evidence, other: Evidence) -> Evidence:
    return Evidence(name, min(one.start, other.start), max(one.end, other.end))


@cache
def _lexicon() -> PhraseMatcher:
    return PhraseMatcher(
        (name, phrase)
        for language in _LEXICONS
        for name, entries in read_toml("scamshield.detection", f"lexicon/{language}.toml").items()
        for phrase in split_list(entries)
    )
