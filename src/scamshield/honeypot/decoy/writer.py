"""The built-in writer: words a plan from the persona lines."""

import re
from random import Random

from scamshield.entities import EntityKind
from scamshield.honeypot.decoy.identity import Identity
from scamshield.honeypot.decoy.lines import Line, book, gendered
from scamshield.honeypot.decoy.memory import Understanding
from scamshield.honeypot.decoy.planning import Plan, is_personal
from scamshield.storage import Conversation, Speaker

_HIS_WORDS = frozenset(("amount", "gain", "org", "upi"))
# A line that picks up his words, or that only this persona would say, wins more often.
_FAVOUR = 0.15
_LONGEST_ECHO = 40
_LAKH, _CRORE = 100_000, 10_000_000
_LOOSE_PUNCTUATION = re.compile(r"^[ ,]+|,? +(?=[,.?!।])| (?= )")
_PLAIN_CAPITAL = re.compile(r"[A-Z][a-z]")
_SENTENCE_START = re.compile(r"(?:^|(?<=[.?!] ))[a-z](?![\w.-]*@)")


def compose(
    conversation: Conversation,
    understanding: Understanding,
    identity: Identity,
    plan: Plan,
    chance: Random,
    *,
    echo: bool = True,
) -> str:
    """Return the reply. Without `echo`, it holds nothing taken from the scammer's messages."""
    lines = book(understanding.memory.language)
    slots = _own_slots(conversation, understanding, identity)
    if echo:
        slots |= _his_slots(conversation, understanding)
    said = "\n".join(m.text for m in conversation.messages if m.speaker is Speaker.AGENT).lower()
    speaker = ("", identity.persona, "personal" if is_personal(conversation) else "official")

    def staleness(line: Line) -> float:
        # An unused line is found at -1. Once all are used, the oldest comes round again.
        favoured = bool(line.only_for) or not _HIS_WORDS.isdisjoint(line.slots)
        return said.rfind(line.mark) + 0.7 * chance.random() - _FAVOUR * favoured

    parts: list[str] = []
    for move in plan.moves:
        usable = [x for x in lines[move] if x.only_for in speaker and x.slots <= slots.keys()]
        line = min(usable, key=staleness)
        part = line.render(slots, chance, is_woman=identity.is_woman)
        if parts and parts[-1].endswith(",") and _PLAIN_CAPITAL.match(line.template):
            part = part[0].lower() + part[1:]
        parts.append(part)
        # Once in a reply is enough to address him, or to name the sum.
        if "sir" in line.slots:
            slots["sir"] = ""
        for name in line.slots & _HIS_WORDS:
            del slots[name]
    text = " ".join(_LOOSE_PUNCTUATION.sub("", part) for part in parts)
    return _SENTENCE_START.sub(lambda letter: letter[0].upper(), text)


def _own_slots(
    conversation: Conversation, understanding: Understanding, identity: Identity
) -> dict[str, str]:
    memory = understanding.memory
    slots = {k: gendered(v, is_woman=identity.is_woman) for k, v in identity.facts.items()}
    slots["age"] = str(identity.age)
    slots["balance"] = _rupees(identity.balance, memory.language)
    # Each failed payment keeps its own error, so that a retry reports the same one.
    slots["error"] = _word("error", memory.language, identity.habit + memory.failures)
    address = _word("madam" if memory.is_woman else "sir", memory.language, identity.habit)
    slots["sir"] = "" if is_personal(conversation) else address
    if understanding.reading.sum_asked is not None:
        slots["sum"] = str(understanding.reading.sum_asked)
    return slots


def _his_slots(conversation: Conversation, understanding: Understanding) -> dict[str, str]:
    memory = understanding.memory
    language = memory.language
    slots = {
        "amount": _rupees(memory.price, language) if memory.price else "",
        "gain": _rupees(memory.gain, language) if memory.gain else "",
        "org": memory.organisation,
        "sir": _word("named", language).format(name=memory.name) if memory.name else "",
    }
    if is_personal(conversation):
        slots["sir"] = ""
    for entity in understanding.reading.entities:
        if entity.kind is EntityKind.UPI_ID and len(entity.value) <= _LONGEST_ECHO:
            slots["upi"] = entity.value
    # A name he wrote in Devanagari cannot go into a reply in Latin letters.
    return {k: v for k, v in slots.items() if v and (language == "hi" or v.isascii())}


def _rupees(amount: int, language: str) -> str:
    for size, unit in ((_CRORE, "crore"), (_LAKH, "lakh")):
        if amount >= size and amount % (size // 100) == 0:
            return _word(unit, language).format(figure=f"{amount / size:g}")
    # Indian grouping. The commas also keep a sum from looking like a code.
    figure = re.sub(r"(?<=\d)(?=(?:\d\d)*\d{3}$)", ",", str(amount))
    return _word("rupees", language).format(figure=figure)


def _word(name: str, language: str, habit: int = 0) -> str:
    options = book(language)[f"words.{name}"]
    return options[habit % len(options)].template
