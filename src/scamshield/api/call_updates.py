"""The answer to a chunk, which is the same over HTTP, the WebSocket and the webhook."""

from dataclasses import asdict
from typing import Literal, Self

from pydantic import BaseModel, ConfigDict, Field

from scamshield.calls.pipeline import Update
from scamshield.calls.risk import AlertType, CallLabel, Contribution, RiskLevel
from scamshield.calls.summary import WholeSecond
from scamshield.calls.voice import VoiceState
from scamshield.voice import Classification


class RiskEvidence(BaseModel):
    """What the call has shown so far."""

    audio_patterns: tuple[str, ...]
    keywords: tuple[str, ...]
    behaviour: tuple[str, ...]


class LanguageAnalysis(BaseModel):
    """This chunk's words, with secrets masked, and what the words so far amount to."""

    transcript: str = Field(description="Its end may be heard again, better, in the next chunk.")
    settled_transcript: str = Field(description="The part that is final. Join these up.")
    transcript_confidence: float
    asr_engine: str = Field(description="An engine, `client`, `unavailable` or `error`.")
    keyword_hits: tuple[str, ...]
    keyword_categories: tuple[str, ...]
    semantic_flags: tuple[str, ...]
    keyword_score: int
    semantic_score: int
    behaviour_score: int
    session_behaviour_signals: tuple[str, ...]


class LiveAlert(BaseModel):
    """A warning, on the one chunk that raises it."""

    triggered: bool
    alert_type: AlertType | None = None
    severity: str | None = None
    reason_summary: str | None = None
    recommended_action: str | None = None
    recommended_action_local: str | None = Field(None, description="In the call's language.")


class Explainability(BaseModel):
    """Why the score is what it is."""

    summary: str
    top_indicators: tuple[str, ...]
    signal_contributions: tuple[Contribution, ...]
    uncertainty_note: str | None


class UpdateResponse(BaseModel):
    """The call after one more chunk."""

    model_config = ConfigDict(protected_namespaces=())

    status: Literal["success"] = "success"
    session_id: str
    timestamp: WholeSecond
    risk_score: int
    cpi: float
    risk_level: RiskLevel
    call_label: CallLabel
    model_uncertain: bool
    voice_classification: Classification
    voice_confidence: float
    evidence: RiskEvidence
    language_analysis: LanguageAnalysis
    alert: LiveAlert
    explainability: Explainability
    chunks_processed: int
    elapsed_seconds: float
    overloaded: bool = Field(description="The server is so busy that updates may come late.")

    @classmethod
    def of(cls, update: Update) -> Self:
        """Return an update as the contract shows it."""
        call, risk, alert = update.call, update.assessment, update.alert
        return cls(
            session_id=call.session_id,
            timestamp=call.last_update or call.started_at,
            risk_score=risk.risk_score,
            cpi=risk.cpi,
            risk_level=risk.risk_level,
            call_label=risk.call_label,
            model_uncertain=risk.model_uncertain,
            voice_classification=call.voice.classification,
            voice_confidence=call.voice.confidence,
            evidence=RiskEvidence(
                audio_patterns=(*_voice_patterns(call.voice), *risk.audio_patterns),
                keywords=risk.keyword_hits,
                behaviour=risk.behaviour_signals,
            ),
            language_analysis=LanguageAnalysis(
                transcript=risk.transcript,
                settled_transcript=risk.settled,
                transcript_confidence=update.transcript_confidence,
                asr_engine=update.asr_engine,
                keyword_hits=risk.keyword_hits,
                keyword_categories=risk.keyword_categories,
                semantic_flags=risk.semantic_flags,
                keyword_score=risk.keyword_score,
                semantic_score=risk.semantic_score,
                behaviour_score=risk.behaviour_score,
                session_behaviour_signals=risk.behaviour_signals,
            ),
            alert=LiveAlert(triggered=bool(alert), **(asdict(alert) if alert else {})),
            explainability=Explainability(
                summary=risk.summary,
                top_indicators=risk.top_indicators,
                signal_contributions=risk.signal_contributions,
                uncertainty_note=risk.uncertainty_note,
            ),
            chunks_processed=call.chunks_processed,
            elapsed_seconds=call.elapsed_seconds,
            overloaded=update.overloaded,
        )


def _voice_patterns(voice: VoiceState) -> tuple[str, ...]:
    if not voice.scores:
        return ()
    return (
        f"classification:{voice.classification.lower()}",
        f"model_confidence:{voice.confidence:.2f}",
        f"authenticity_score:{voice.authenticity_score}",
    )
