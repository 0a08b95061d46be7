"""Chooses the one thing to ask for, from what the decoy still lacks."""

from random import Random

from scamshield.honeypot.decoy.memory import PLAN, Memory

_PAYMENT_REQUESTS = ("upi", "account", "another_payment", "ifsc", "payee")
_ONLY_FOR_OFFICIALS = ("staff_id", "office", "name", "reference", "email", "link", "another_link")
_RANK_PER_TRY = 3
_RANK_IF_REFUSED = 4
_MOST_TRIES = {"upi": 4, "account": 3, "another_payment": 4, "phone": 3, "story": 3}
_USUAL_TRIES = 2
# Before money has come up, offering to pay is odd enough to wait a turn or two.
_RANK_BEFORE_MONEY = 4
# Enough to swap neighbours, so that two conversations do not take the same course.
_JITTER = 1.8


def next_request(memory: Memory, chance: Random, *, personal: bool, payments: bool = True) -> str:
    """Return the most valuable topic that is open, and never the one just ignored."""

    def rank(topic: str) -> float:
        early = topic in _PAYMENT_REQUESTS and not memory.wants_money
        base: int = PLAN["ranks"][topic] + early * _RANK_BEFORE_MONEY
        base += _RANK_IF_REFUSED * (topic in memory.refused)
        return base + _RANK_PER_TRY * tries(memory, topic) + chance.random() * _JITTER

    topics = [
        topic
        for topic in PLAN["ranks"]
        if topic != memory.last_request
        and _is_open(memory, topic)
        and tries(memory, topic) < _MOST_TRIES.get(topic, _USUAL_TRIES)
        and not (personal and topic in _ONLY_FOR_OFFICIALS)
        and (payments or topic not in _PAYMENT_REQUESTS)
    ]
    return min(topics, key=rank, default="next_step")


def alternative(memory: Memory) -> str:
    """Return what to ask for when a payment has just failed."""
    return next((t for t in ("upi", "account") if t not in memory.held), "another_payment")


def tries(memory: Memory, topic: str) -> int:
    """Return how often a topic has been asked for."""
    return memory.made.get(f"ask.{topic}", 0)


def wording(memory: Memory, topic: str, scam_type: str, *, personal: bool) -> str:
    """Return the group of lines that asks for a topic at this point of the story."""
    if topic == "story":
        return f"question.{scam_type}"
    if topic in ("upi", "account"):
        if memory.failures:
            return f"ask.{topic}_instead"
        if not memory.wants_money:
            return f"ask.{topic}_if_needed"
    if topic in ("phone", "another_phone") and personal:
        return f"ask.{topic}_personal"
    return f"ask.{topic}"


def _is_open(memory: Memory, topic: str) -> bool:
    held = memory.held
    match topic:
        case "ifsc":
            return memory.lacks_ifsc
        case "payee":
            return "payee" not in held and ("upi" in held or "account" in held)
        case "another_payment":
            return bool(memory.failures) and not memory.untried
        case "another_phone" | "another_link":
            return held.get(topic.removeprefix("another_")) == 1
        case "account" if not memory.wants_money and not tries(memory, "upi"):
            return False
    return topic not in held
