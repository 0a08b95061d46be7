"""The cumulative result of a conversation, as both the response and the callback carry it."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field
from pydantic.alias_generators import to_camel

from scamshield._data import read_toml
from scamshield.detection import ScamType
from scamshield.detection.evidence import DESCRIPTIONS, GROUPS
from scamshield.entities import EntityKind
from scamshield.sentinel.spellings import as_written
from scamshield.storage import Conversation

RiskLevel = Literal["LOW", "MEDIUM", "HIGH", "CRITICAL"]

_BANDS: tuple[tuple[float, RiskLevel], ...] = ((0.8, "CRITICAL"), (0.6, "HIGH"), (0.35, "MEDIUM"))
_KEYWORDS = read_toml("scamshield.sentinel", "keywords.toml")
_TAGS: dict[str, str] = {
    name: _KEYWORDS["signals"].get(name, _KEYWORDS["groups"].get(group, ""))
    for name, group in GROUPS.items()
}
_FLAGS_IN_NOTES = 8


class _Body(BaseModel):
    model_config = ConfigDict(
        alias_generator=to_camel,
        validate_by_name=True,
        serialize_by_alias=True,
        json_schema_serialization_defaults_required=True,
    )


class Intelligence(_Body):
    """What the scammer has given away, as he wrote it."""

    bank_accounts: list[str]
    upi_ids: list[str]
    phishing_links: list[str]
    phone_numbers: list[str]
    suspicious_keywords: list[str]
    ifsc_codes: list[str]
    email_addresses: list[str]
    case_ids: list[str]
    policy_numbers: list[str]
    order_numbers: list[str]


class EngagementMetrics(_Body):
    """The messages of both sides, and the time from the first to the last."""

    total_messages_exchanged: int
    engagement_duration_seconds: int


class Result(EngagementMetrics):
    """What is known of a conversation. Editions of the platform read different fields."""

    status: Literal["success"] = "success"
    session_id: str
    scam_detected: bool
    scam_confidence: float = Field(ge=0, le=1, description="The probability of a scam.")
    confidence_level: float = Field(ge=0, le=1, description="The same as `scamConfidence`.")
    risk_level: RiskLevel
    scam_type: ScamType | None
    extracted_intelligence: Intelligence
    engagement_metrics: EngagementMetrics
    agent_notes: str


def result_of(conversation: Conversation) -> Result:
    """Sum up a conversation that has at least one message."""
    messages, confidence = conversation.messages, conversation.confidence
    seconds = max(0, round((messages[-1].timestamp - messages[0].timestamp).total_seconds()))
    cues = conversation.cues if conversation.scam_detected else ()
    flags = [(name, words) for name, words in cues if _TAGS.get(name)]
    written = as_written(conversation)
    return Result(
        session_id=conversation.session_id,
        scam_detected=conversation.scam_detected,
        scam_confidence=confidence,
        confidence_level=confidence,
        risk_level=risk_level(confidence),
        scam_type=conversation.scam_type,
        extracted_intelligence=Intelligence(
            bank_accounts=written[EntityKind.BANK_ACCOUNT],
            upi_ids=written[EntityKind.UPI_ID],
            phishing_links=written[EntityKind.URL],
            phone_numbers=written[EntityKind.PHONE_NUMBER],
            suspicious_keywords=list({f"[{_TAGS[name]}] {words}": 0 for name, words in flags}),
            ifsc_codes=written[EntityKind.IFSC_CODE],
            email_addresses=written[EntityKind.EMAIL],
            case_ids=written[EntityKind.CASE_ID],
            policy_numbers=written[EntityKind.POLICY_NUMBER],
            order_numbers=written[EntityKind.ORDER_NUMBER],
        ),
        total_messages_exchanged=len(messages),
        engagement_duration_seconds=seconds,
        engagement_metrics=EngagementMetrics(
            total_messages_exchanged=len(messages), engagement_duration_seconds=seconds
        ),
        agent_notes=_notes(conversation, [name for name, _ in flags], written),
    )


def risk_level(confidence: float) -> RiskLevel:
    """Return the band that a probability of a scam falls in."""
    return next((level for floor, level in _BANDS if confidence >= floor), "LOW")


def _notes(
    conversation: Conversation, flags: list[str], written: dict[EntityKind, list[str]]
) -> str:
    if not conversation.scam_detected:
        return "Not judged a scam so far."
    notes = [f"Scam type: {conversation.scam_type}."]
    if flags:
        described = (DESCRIPTIONS[name] for name in list(dict.fromkeys(flags))[:_FLAGS_IN_NOTES])
        notes.append(f"Red flags: {'; '.join(each[0].lower() + each[1:] for each in described)}.")
    given = ", ".join(kind for kind, spellings in written.items() if spellings)
    notes.append(f"Identifiers given: {given or 'none yet'}.")
    if conversation.ended_reason:
        notes.append(f"The decoy has stopped: {conversation.ended_reason}.")
    return " ".join(notes)
