"""The made-up person behind a conversation. The same session always gets the same one."""

from dataclasses import dataclass
from functools import lru_cache
from random import Random

from scamshield._data import read_toml, split_list
from scamshield.honeypot.decoy.memory import Memory
from scamshield.honeypot.decoy.planning import is_personal
from scamshield.storage import Conversation, Persona

_DATA = read_toml("scamshield.honeypot.decoy", "identities.toml")
_COLUMNS = {"en": 0, "hi": 1, "hinglish": 2}
_BALANCE_STEP = 5000
# Opening an app and watching it fail takes longer than saying so.
_SECONDS_TO_TRY = 25
_LONGEST_DELAY_SECONDS = 120


@dataclass(frozen=True, slots=True)
class Identity:
    """One person's facts, each in the script and language of the chat."""

    persona: Persona
    is_woman: bool
    age: int
    balance: int
    # `name`, `first_name`, `city`, `bank`, `app`, `work` and `helper`.
    facts: dict[str, str]
    # Settles small habits, such as which error the payment app shows.
    habit: int

    @property
    def manner(self) -> str:
        """How this persona comes across."""
        return str(_DATA[self.persona]["manner"])

    def typing_delay_ms(self, text: str, chance: Random, *, tried_something: bool) -> int:
        """Return how long this person would take to send `text`."""
        pace = _DATA[self.persona]
        seconds: float = pace["pause_seconds"] + len(text) / pace["characters_per_second"]
        seconds = (seconds + tried_something * _SECONDS_TO_TRY) * chance.uniform(0.85, 1.15)
        return round(1000 * min(seconds, _LONGEST_DELAY_SECONDS))


def identity_for(conversation: Conversation, memory: Memory) -> Identity:
    """Draw the identity from the session id, keeping whatever the conversation has settled."""
    persona = conversation.persona or Persona.CONFUSED
    own = _DATA[persona]
    chance = Random(f"identity:{conversation.session_id}")
    drawn_gender = chance.choice(("man", "woman"))
    gender = memory.own_gender or drawn_gender

    def draw(options: str | list[str]) -> str:
        listed = _options(options) if isinstance(options, str) else options
        return _spelling(listed[int(chance.random() * len(listed))], memory.language)

    first_name, surname = draw(own[gender]), draw(_DATA["surnames"])
    bank, helper = draw(_DATA["banks"]), draw(own["helpers"])
    outsider = _spelling(_DATA["outsider"], memory.language)
    facts = {
        "first_name": memory.own_name or first_name,
        "name": memory.own_name or f"{first_name} {surname}",
        "city": draw(_DATA["cities"]),
        "bank": memory.own_bank or bank,
        "app": draw(_DATA["apps"]),
        "work": draw(own["work"]),
        "helper": outsider if is_personal(conversation) else helper,
    }
    least, most = own["balances"]
    balance = chance.randrange(least, most, _BALANCE_STEP)
    age, habit = chance.randint(*own["ages"]), chance.randrange(1000)
    return Identity(persona, gender == "woman", age, balance, facts, habit)


@lru_cache(maxsize=32)
def _options(entries: str) -> list[str]:
    return split_list(entries)


def _spelling(entry: str, language: str) -> str:
    spellings = entry.split("/")
    return spellings[_COLUMNS[language] % len(spellings)]
