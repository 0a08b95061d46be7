"""Turns the honeypot's records into response bodies."""

from typing import Any

from scamshield._version import __version__
from scamshield.api import responses
from scamshield.detection import Analysis
from scamshield.entities import EntityKind, overall_confidence, phone_as_dialled
from scamshield.honeypot import MAX_TURNS, Finding, Turn, findings, goal_reached, strategy_for
from scamshield.storage import Conversation
from scamshield.text import Language

_LISTS = {
    EntityKind.UPI_ID: "upi_ids",
    EntityKind.BANK_ACCOUNT: "bank_accounts",
    EntityKind.IFSC_CODE: "ifsc_codes",
    EntityKind.PHONE_NUMBER: "phone_numbers",
    EntityKind.URL: "phishing_links",
}


def turn_view(
    turn: Turn, *, detection_model: str, elapsed_ms: int
) -> responses.ScamDetectedResponse | responses.NotScamResponse:
    """Return the answer to an engage request."""
    conversation = turn.conversation
    verdict = {
        "confidence": conversation.confidence,
        "language_detected": _reported(conversation.language),
        "language": conversation.language,
        "signals": turn.analysis.signals,
        "session_id": conversation.session_id,
    }
    if turn.reply is None:
        return responses.NotScamResponse.model_validate(verdict)
    engagement = {
        "agent_response": turn.reply.text,
        "turn_count": conversation.turn_count,
        "max_turns_reached": conversation.turn_count >= MAX_TURNS,
        "strategy": strategy_for(conversation.turn_count),
        "persona": conversation.persona,
        "goal_reached": goal_reached(conversation),
        "ended_reason": conversation.ended_reason,
        "typing_delay_ms": turn.reply.typing_delay_ms,
    }
    metadata = {
        "processing_time_ms": elapsed_ms,
        "model_version": f"v{__version__}",
        "detection_model": detection_model,
        "engagement_model": turn.reply.writer,
    }
    return responses.ScamDetectedResponse.model_validate(
        verdict | _record(conversation) | {"engagement": engagement, "metadata": metadata}
    )


def session_view(conversation: Conversation) -> responses.SessionResponse:
    """Return a stored conversation."""
    summary = {
        "session_id": conversation.session_id,
        "language": _reported(conversation.language),
        "true_language": conversation.language,
        "persona": conversation.persona,
        "scam_detected": conversation.scam_detected,
        "scam_confidence": conversation.confidence,
        "turn_count": conversation.turn_count,
        "ended_reason": conversation.ended_reason,
        "created_at": conversation.created_at,
        "updated_at": conversation.updated_at,
    }
    return responses.SessionResponse.model_validate(summary | _record(conversation))


def batch_view(row_id: str, analysis: Analysis) -> responses.BatchVerdict:
    """Return the verdict on one message of a batch."""
    return responses.BatchVerdict.model_validate(
        analysis.to_dict() | {"id": row_id, "language_detected": _reported(analysis.language)}
    )


def _reported(language: Language) -> str:
    return language.value if language in ("hi", "hinglish") else "en"


def _record(conversation: Conversation) -> dict[str, Any]:
    found = findings(conversation)
    return {
        "scam_type": conversation.scam_type,
        "extracted_intelligence": _intelligence(found),
        "entities": [
            {name: getattr(each.entity, name) for name in responses.Entity.model_fields}
            | {"turn": each.turn}
            for each in found
        ],
        "conversation_history": [
            {
                "turn": message.turn,
                "sender": message.speaker,
                "message": message.text,
                "timestamp": message.timestamp,
            }
            for message in conversation.messages
        ],
    }


def _intelligence(found: list[Finding]) -> dict[str, Any]:
    listed = [each.entity for each in found if each.entity.kind in _LISTS and not each.incidental]
    lists: dict[str, list[str]] = {name: [] for name in _LISTS.values()}
    for entity in listed:
        is_phone = entity.kind is EntityKind.PHONE_NUMBER
        lists[_LISTS[entity.kind]].append(phone_as_dialled(entity) if is_phone else entity.value)
    return {**lists, "extraction_confidence": overall_confidence(listed)}
