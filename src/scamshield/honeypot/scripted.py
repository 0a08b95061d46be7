"""The built-in decoy, which composes replies from the lines in `data/lines_*.toml`."""

import random
from collections import Counter

from scamshield._data import read_toml
from scamshield.entities import EntityKind
from scamshield.honeypot.decoy import Reply, Strategy, strategy_for
from scamshield.honeypot.intelligence import findings, goal_reached
from scamshield.storage import Conversation, EndReason, Speaker

_LINES = {
    language: read_toml("scamshield.honeypot", f"lines_{language}.toml")
    for language in ("en", "hi", "hinglish")
}
_TACTICS = ("clarification", "technical_confusion", "delay", "partial_compliance", "verification")
# In order of worth to an investigator.
_WANTED = (
    EntityKind.UPI_ID,
    EntityKind.BANK_ACCOUNT,
    EntityKind.IFSC_CODE,
    EntityKind.PHONE_NUMBER,
    EntityKind.URL,
)


class ScriptedDecoy:
    """Opens in character, stalls, and asks for an identifier that is still missing."""

    name = "scripted"

    def reply(self, conversation: Conversation) -> Reply:
        """Answer the last message. The state counts how often each line has been used."""
        book = _LINES.get(conversation.language, _LINES["en"])
        used = Counter[str](conversation.decoy_state.get("used", {}))
        chance = random.Random(f"{conversation.session_id}:{len(conversation.messages)}")
        parts = []
        for topic in _topics(conversation):
            section, group = topic.split(".")
            lines = book[section][group]
            index = min(range(len(lines)), key=lambda i: (used[f"{topic}.{i}"], chance.random()))
            used[f"{topic}.{index}"] += 1
            parts.append(lines[index])
        return Reply(" ".join(parts), self.name, {"used": dict(used)})


def _topics(conversation: Conversation) -> list[str]:
    """Choose the groups of lines for a reply.

    Each reply holds one line that is new to the conversation, so no reply comes twice.
    """
    if conversation.ended_reason is EndReason.SAFETY:
        return ["parting.safety"]
    if conversation.ended_reason is not None:
        return ["parting.ordinary"]
    persona, turn = conversation.persona, conversation.turn_count
    if not any(message.speaker is Speaker.AGENT for message in conversation.messages):
        return [f"{persona}.opening", "ask.next_step"]
    strategy = strategy_for(turn)
    topics = [f"{persona}.{strategy}", f"stall.{_TACTICS[turn % len(_TACTICS)]}"]
    if strategy is not Strategy.EXPRESS_CONFUSION or turn % 2 == 0:
        topics.append(f"ask.{_next_request(conversation)}")
    return topics


def _next_request(conversation: Conversation) -> str:
    held = {finding.entity.kind for finding in findings(conversation)}
    if EntityKind.BANK_ACCOUNT not in held:
        held.add(EntityKind.IFSC_CODE)  # It makes no sense to ask for one without an account.
    missing = [kind.value for kind in _WANTED if kind not in held]
    if goal_reached(conversation):
        missing.append("another_account")
    return missing[(conversation.turn_count - 2) % len(missing)]
