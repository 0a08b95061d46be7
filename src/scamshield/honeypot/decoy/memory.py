"""What the decoy remembers between turns, and how each message adds to it."""

from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass, field
from typing import Any

from scamshield._data import read_toml
from scamshield.entities import Entity, EntityKind
from scamshield.honeypot.decoy.mentions import BANKS
from scamshield.honeypot.decoy.reading import Reading, read
from scamshield.storage import Conversation, Speaker
from scamshield.text import Language

PLAN = read_toml("scamshield.honeypot.decoy", "plan.toml")
_TOPICS = {EntityKind(kind): topic for kind, topic in PLAN["topics"].items()}
_DESTINATIONS = ("upi", "account", "wallet")
_SPOKEN = (Language.ENGLISH, Language.HINDI, Language.HINGLISH)
# Bank details are written in English whatever the language of the chat.
_WORDS_TO_SWITCH, _WORDS_TO_SWITCH_BESIDE_DETAILS = 5, 9


@dataclass(slots=True)
class Memory:
    """Stored as JSON with the conversation. All of it can be rebuilt from the messages."""

    read: int = 0
    language: str = ""
    # The decoy's own facts that the opening of the conversation may have settled.
    own_gender: str = ""
    own_name: str = ""
    own_bank: str = ""
    # What he has said of himself and his offer.
    name: str = ""
    is_woman: bool = False
    organisation: str = ""
    price: int = 0
    gain: int = 0
    wants_money: bool = False
    demand: str = ""
    held: dict[str, int] = field(default_factory=dict)
    # The kind of place to pay that he gave last, and how far the pretended payment has got.
    destination: str = ""
    waiting_turns: int = 0
    untried: bool = False
    lacks_ifsc: bool = False
    failures: int = 0
    # What the decoy has said: how often it made each move, and what it must come back to.
    made: dict[str, int] = field(default_factory=dict)
    last_request: str = ""
    refused: list[str] = field(default_factory=list)
    turns_since_hope: int = 0
    just_doubted: bool = False
    away: str = ""
    flags: list[str] = field(default_factory=list)

    def to_state(self) -> dict[str, Any]:
        """Return the fields that differ from their defaults, which are all falsy."""
        return {name: value for name in self.__slots__ if (value := getattr(self, name))}


@dataclass(frozen=True, slots=True)
class Understanding:
    """The last message, the topics that it newly gave, and the memory that now includes it."""

    reading: Reading
    given: frozenset[str]
    memory: Memory
    is_first_reply: bool


def understand(conversation: Conversation) -> Understanding:
    """Read every message that the stored state does not cover yet."""
    memory = _recall(conversation)
    messages = conversation.messages
    seen = {(e.kind, e.value) for message in messages[: memory.read] for e in message.entities}
    has_spoken = any(message.speaker is Speaker.AGENT for message in messages)
    settling = memory.read == 0
    reading, given = Reading(), frozenset[str]()
    for message in messages[memory.read :]:
        if message.speaker is Speaker.AGENT:
            _note_our_line(memory, read(message))
            continue
        reading = read(message)
        new = [e for e in message.entities if (e.kind, e.value) not in seen]
        seen.update((entity.kind, entity.value) for entity in new)
        given = _note_his_message(memory, reading, new)
        if settling:
            _settle_own_facts(memory, reading)
    memory.language = _language(memory, conversation.language, reading)
    # The reply about to be written is counted too: the plan records what it says.
    memory.read = len(messages) + 1
    return Understanding(reading, given, memory, not has_spoken)


def _recall(conversation: Conversation) -> Memory:
    state = conversation.decoy_state
    if state.get("read", 0) >= len(conversation.messages):
        return Memory()
    # Copied, because a turn that loses a race must leave the stored state as it was.
    return Memory(**{name: copy(state[name]) for name in Memory.__slots__ if name in state})


def _note_his_message(memory: Memory, reading: Reading, new: list[Entity]) -> frozenset[str]:
    topics = [
        _TOPICS[entity.kind]
        for entity in new
        if entity.kind in _TOPICS
        and not (entity.derived and entity.kind is EntityKind.PHONE_NUMBER)
    ]
    topics += _answers(memory, reading)
    for topic in topics:
        memory.held[topic] = memory.held.get(topic, 0) + 1

    turned_down = reading.declines and {"moods.later", "moods.why"}.isdisjoint(reading.cues)
    if (turned_down or "moods.told" in reading.cues) and not topics:
        memory.refused = sorted({*memory.refused, memory.last_request})

    destination = next((topic for topic in _DESTINATIONS if topic in topics), "")
    if "phone" in topics and "claims_wallet" in reading.signals and reading.wants_money:
        destination = destination or "number"
    if destination:
        memory.destination, memory.untried, memory.waiting_turns = destination, True, 0
        memory.lacks_ifsc = "account" in topics
    if any(entity.kind is EntityKind.IFSC_CODE for entity in reading.entities):
        memory.lacks_ifsc = False

    memory.name = memory.name or reading.name
    memory.is_woman |= "other.she_writes" in reading.cues
    # Later on, a bank or a brand that he mentions is seldom his employer.
    if memory.read == 0 or reading.name:
        memory.organisation = memory.organisation or reading.organisation
    memory.price = (
        reading.price or (memory.last_request == "amount") * reading.figure or memory.price
    )
    memory.gain = memory.gain or reading.gain
    memory.wants_money |= reading.wants_money or bool(destination)
    if reading.demands or reading.wants_money or destination:
        # "Call me on this number" gives a number more than it demands a call.
        demands = (each for each in reading.demands if each != "call" or "phone" not in topics)
        memory.demand = next(demands, "")
    memory.flags += [flag for flag in flags_in(reading, topics) if flag not in memory.flags]
    return frozenset(topics)


def flags_in(reading: Reading, topics: Iterable[str]) -> list[str]:
    """Return the warning signs in a message that gave these topics, the gravest first."""
    shown = {*reading.signals, *reading.cues, *topics}
    return [flag for flag, causes in PLAN["flags"].items() if not shown.isdisjoint(causes)]


def _answers(memory: Memory, reading: Reading) -> list[str]:
    """Return what he told us that is not an identifier, going by what he was just asked."""
    asked = "" if reading.declines else memory.last_request
    is_bare = 0 < reading.words <= 4 and not reading.cues and not reading.is_question
    is_bare_name = is_bare and reading.words > 1 and not reading.has_digits
    has_figure = reading.has_digits and not reading.price
    told = {
        "name": bool(reading.name) or (asked == "name" and is_bare_name),
        "payee": asked == "payee" and (is_bare_name or "other.naming" in reading.cues),
        "staff_id": reading.gives_staff_id or (asked == "staff_id" and has_figure),
        "reference": asked == "reference" and has_figure,
        "office": "other.office_given" in reading.cues
        or (asked == "office" and ("other.office" in reading.cues or is_bare)),
    }
    if "moods.told" in reading.cues and memory.last_request in told:
        told[memory.last_request] = True
    return [topic for topic, found in told.items() if found and topic not in memory.held]


def _note_our_line(memory: Memory, reading: Reading) -> None:
    """Take in a line of our side that came with a client's history."""
    requests = reading.of("requests") if reading.is_question else []
    for topic in requests:
        memory.made[f"ask.{topic}"] = memory.made.get(f"ask.{topic}", 0) + 1
    memory.last_request = requests[-1] if requests else ""
    memory.own_name = memory.own_name or reading.name
    if "other.she_writes" in reading.cues:
        memory.own_gender = "woman"
    elif "other.he_writes" in reading.cues:
        memory.own_gender = "man"


def _settle_own_facts(memory: Memory, reading: Reading) -> None:
    """Be who he takes us for: "Hi Mum" needs a woman, and "your SBI account" one at SBI."""
    if not memory.own_gender and "other.to_woman" in reading.cues:
        memory.own_gender = "woman"
    elif not memory.own_gender and "other.to_man" in reading.cues:
        memory.own_gender = "man"
    if not memory.own_bank and reading.organisation in BANKS and not memory.destination:
        memory.own_bank = reading.organisation


def _language(memory: Memory, detected: Language, reading: Reading) -> str:
    language = detected if detected in _SPOKEN else Language.ENGLISH
    needed = _WORDS_TO_SWITCH_BESIDE_DETAILS if reading.entities else _WORDS_TO_SWITCH
    if memory.language and language is not Language.HINDI and reading.words < needed:
        return memory.language
    return language.value
