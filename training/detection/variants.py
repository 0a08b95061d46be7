"""Altered copies of training messages, so that the model does not lean on one accident."""

import random
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from string import ascii_lowercase, digits

from scamshield import EntityKind, extract
from scamshield.detection.reading import read
from training.detection.examples import WRITTEN, Example

_SHORTENERS = ("bit.ly", "tinyurl.com", "cutt.ly")
_ENDINGS = ("in", "in", "com", "co", "me", "io")
_NOT_THE_BRANDS = frozenset({"brand_link_mismatch", "foreign_brand_link"})
_HOOKS = {"threat_legal", "threat_block", "threat_exposure", "lure_prize"}
_DEMANDS = {"asks_secret", "asks_payment", "asks_fee", "asks_install", "pin_to_receive"}
_CLAUSE_BREAK = re.compile(r"(?<=[.,!?।\n])\s+")
_LONG_CHARS = 400
_SENTENCE_BREAK = re.compile(r"(?<=[.!?।\n])\s+")


def variants(examples: Sequence[Example]) -> Iterator[Example]:
    """Yield copies with another link, with no link, cut short, or emptied of meaning."""
    for example in examples:
        # Seeded by the text, so that holding out one source changes no other's copies.
        chance = random.Random(example.text)
        for text in (*_relinked(example, chance), *_excerpts(example.text, chance)):
            if text.strip():
                yield replace(example, text=text, is_variant=True)
        if example.source == WRITTEN and example.is_scam:
            if text := _idle(example.text, chance):
                yield replace(example, text=text, label="legit", style="chat", is_variant=True)
            if text := _kernel(example.text):
                yield replace(example, text=text, is_variant=True)


def _kernel(text: str) -> str:
    """Return just the clauses with the threat or prize and the demand: a scam can be that short."""
    clauses = [(clause, read(clause).evidence.keys()) for clause in _CLAUSE_BREAK.split(text)]
    hook = next((clause for clause, found in clauses if found & _HOOKS), "")
    demand = next((clause for clause, found in clauses if found & _DEMANDS), "")
    kernel = hook if hook == demand else f"{hook} {demand}"
    return kernel if hook and demand and len(kernel) < 0.8 * len(text) else ""


def _idle(text: str, chance: random.Random) -> str:
    """Return a few of a scam's words that say nothing: a language or a manner is no evidence."""
    words = text.split()
    idle = " ".join(chance.sample(words, min(len(words) // 3, chance.randint(3, 10))))
    return "" if read(idle).evidence else idle


def _relinked(example: Example, chance: random.Random) -> Iterator[str]:
    """Our list of official domains knows few real senders, and reports often lose the link."""
    text = example.text
    links = [entity.text for entity in extract(text) if entity.kind is EntityKind.URL]
    if not links:
        return
    name = "".join(chance.choices(ascii_lowercase * 2 + digits, k=chance.randint(3, 7)))
    host = chance.choice((chance.choice(_SHORTENERS), *[f"{name}.{chance.choice(_ENDINGS)}"] * 2))
    relinked = text.replace(links[0], f"https://{host}/x7Kp2")
    # A courier's notice with a stranger's link is no longer a genuine one.
    if example.is_scam or _NOT_THE_BRANDS.isdisjoint(read(relinked).evidence):
        yield relinked
    if chance.random() < 0.5:
        yield text.replace(links[0], "")


def _excerpts(text: str, chance: random.Random) -> Iterator[str]:
    if len(text) > _LONG_CHARS:
        sentences = _SENTENCE_BREAK.split(text)
        for _ in range(2):
            yield " ".join(sentence for sentence in sentences if chance.random() < 0.6)
