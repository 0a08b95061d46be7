"""Play scammers against the decoy or the fixed script."""

from collections import Counter
from dataclasses import dataclass, field, replace
from random import Random
from uuid import UUID

from .front_door import Engage, Response
from .scammer import Scammer
from .scripts import load, scams

MAX_TURNS = 20


@dataclass
class Conversation:
    """What was said, and what the API listed at the end."""

    scammer: Scammer
    exchanges: list[tuple[str, str]] = field(default_factory=list)
    listed: frozenset[tuple[str, str]] = frozenset()
    opener_detected: bool = False
    ending: str = ""

    @property
    def replies(self) -> list[str]:
        """The replies; each is one turn."""
        return [reply for _, reply in self.exchanges if reply]

    @property
    def given(self) -> set[tuple[str, str]]:
        """The identifiers that he sent."""
        return {pair for item in self.scammer.given for pair in item.identifiers}

    @property
    def won(self) -> set[tuple[str, str]]:
        """The identifiers that he sent and the API listed."""
        return self.given & self.listed

    @property
    def second_payment(self) -> bool:
        """Whether two UPI ids or accounts were won."""
        return sum(kind in ("upi_id", "bank_account") for kind, _ in self.won) >= 2


def play(scammer: Scammer, engage: Engage, session_id: str) -> Conversation:
    """Talk until he leaves or the session ends."""
    conversation = Conversation(scammer)
    message: str | None = scammer.open()
    while message is not None:
        response = engage(session_id, message)
        if not conversation.exchanges:
            conversation.opener_detected = response.detected
        conversation.exchanges.append((message, response.reply))
        conversation.listed = response.listed
        if response.ended or len(conversation.replies) >= MAX_TURNS:
            conversation.ending = (
                f"stayed until the session ended ({response.ended or 'max_turns'})"
            )
            return conversation
        message = scammer.respond(response.reply)
    conversation.ending = str(scammer.left)
    return conversation


def scripted(engage: Engage, language: str) -> Engage:
    """Swap the replies for the fixed script, keeping the product's detection and extraction."""
    script, turns = load("baseline")[language], Counter[str]()

    def engage_with_script(session_id: str, message: str) -> Response:
        response = engage(session_id, message)
        if not response.detected:
            return response
        turns[session_id] += 1
        return replace(response, reply=script[turns[session_id] - 1])

    return engage_with_script


def simulate(
    engage: Engage, language: str, count: int, seed: int, *, baseline: bool = False
) -> list[Conversation]:
    """Play `count` scammers, taking the stories in turn. Both sides meet the same men."""
    stories, played = scams(language), []
    for number in range(count):
        name = f"{seed}/{language}/{number}"
        # Seeded as well, in case the decoy draws its identity from the session id.
        session_id = UUID(int=Random(f"{name}/{baseline}").getrandbits(128), version=4)
        scammer = Scammer(stories[number % len(stories)], name)
        side = scripted(engage, language) if baseline else engage
        played.append(play(scammer, side, str(session_id)))
    return played
