"""What to say when there is no scam to play along with."""

import random

from scamshield._data import read_toml
from scamshield.storage import Conversation, Speaker

_LINES = read_toml("scamshield.sentinel", "small_talk.toml")


def small_talk(conversation: Conversation) -> str:
    """Return a polite line that gives nothing away, and has not been said if one is left."""
    book = _LINES.get(conversation.language, _LINES["en"])
    said = [each.text for each in conversation.messages if each.speaker is Speaker.AGENT]
    lines: list[str] = book["later" if said else "first"]
    chance = random.Random(ascii((conversation.session_id, len(said))))
    return min(lines, key=lambda line: (said.count(line), chance.random()))
