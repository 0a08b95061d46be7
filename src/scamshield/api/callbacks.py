"""The two callbacks: who sends each, and the body of the one that a request asks for."""

from scamshield.api.responses import iso_time
from scamshield.honeypot import Clock, Turn
from scamshield.outbox import AddressGuard, Sender, Webhook
from scamshield.sentinel import RESULT_KIND
from scamshield.settings import Settings
from scamshield.storage import Outgoing

REPLY_KIND = "decoy_reply"


def senders(settings: Settings, clock: Clock, guard: AddressGuard) -> dict[str, Sender]:
    """Return a sender for each kind. Only the operator's own URL is trusted to go anywhere."""
    secret = settings.callback_secret.get_secret_value() if settings.callback_secret else None
    return {RESULT_KIND: Webhook(clock, secret), REPLY_KIND: Webhook(clock, secret, guard)}


def reply_callback(url: str, turn: Turn) -> list[Outgoing]:
    """Return what `mock_scammer_callback` is sent for a turn: the decoy's reply, if any."""
    if turn.reply is None:
        return []
    conversation = turn.conversation
    payload = {
        "session_id": conversation.session_id,
        "turn_count": conversation.turn_count,
        "agent_response": turn.reply.text,
        "ended_reason": conversation.ended_reason,
        "timestamp": iso_time(conversation.updated_at),
    }
    return [Outgoing(REPLY_KIND, url, payload)]
