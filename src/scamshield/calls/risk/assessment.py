"""Assess a call after one more chunk."""

import math
from dataclasses import replace
from typing import NamedTuple

from scamshield.calls.risk import alerts, behaviour, scoring, wording
from scamshield.calls.risk.listening import faded, listen, overhear
from scamshield.calls.risk.masking import mask_transcript
from scamshield.calls.risk.policy import HIGH, MEDIUM, POLICY, cue_names, level_of
from scamshield.calls.risk.restoring import is_in_known_script
from scamshield.calls.risk.state import Memory, RiskState
from scamshield.calls.risk.types import Assessment, CallLabel, Observation, RiskLevel

_LABELS = {RiskLevel.LOW: CallLabel.SAFE, RiskLevel.MEDIUM: CallLabel.SPAM}
_DEMAND_CUES = cue_names("@demand")
_ESCALATION = "rapid_risk_escalation"
_TOP_INDICATORS = 5
_MOST_KEYWORDS = 20
_NAMED_STRENGTH = 0.3


class _View(NamedTuple):
    """The words of a call, weighed."""

    raw: dict[str, int]
    keyword_hits: tuple[str, ...]
    flags: list[str]
    behaviour: dict[str, float]
    escalated: bool


def assess(state: RiskState, observation: Observation) -> tuple[RiskState, Assessment]:
    """Return the call's next state and its risk now. The given state is left as it was."""
    language = observation.language_code
    settled = mask_transcript(observation.text.strip(), state.memory.recent)
    tentative = mask_transcript(observation.tentative.strip(), f"{state.memory.recent} {settled}")
    english = mask_transcript(observation.english, state.memory.recent_english)
    words = len(settled.split())
    # Text may arrive faster than anyone could say it.
    spoken_seconds = words / POLICY["pressure"]["fastest_words_per_second"]
    seconds = max(state.elapsed_seconds + spoken_seconds, observation.elapsed_seconds)
    before = behaviour.relaxed(state.memory, seconds - state.elapsed_seconds)
    state = replace(state, behaviour=faded(state.behaviour, words))

    sure = listen(before, settled, language, english)
    for memory in sure.passed:
        state = _holding(state, memory)
    latest = overhear(sure.memory, tentative, language)
    sure_view = _view(state, sure.memory)
    view = _view(state, latest.memory) if tentative else sure_view

    p_synthetic = _probability(observation.p_synthetic)
    parts = scoring.contributions(view.raw, p_synthetic)
    score, words_score = scoring.total(parts), scoring.from_words(view.raw)
    level, cpi = level_of(score), behaviour.pressure_index(latest.memory)
    has_words = bool(settled or tentative or english.strip())
    readable = observation.readable and is_in_known_script(f"{settled} {tentative}", language)
    unread = not readable or (state.unread and not has_words)
    uncertain = observation.model_failed or (unread and words_score < MEDIUM)
    label = CallLabel.UNCERTAIN if uncertain else _LABELS.get(level, CallLabel.FRAUD)

    patterns = [name for name, strength in view.behaviour.items() if strength >= _NAMED_STRENGTH]
    voice = ["synthetic_voice"] if scoring.is_synthetic(p_synthetic) else []
    indicators = [*view.flags, *patterns, *voice, *view.keyword_hits]
    moment = alerts.Moment(
        seconds=seconds,
        risk_score=score,
        words_score=words_score,
        cpi=cpi,
        escalated=view.escalated,
        pressing=latest.memory.pressure > before.pressure,
        demands=tuple(flag for flag in view.flags if flag in POLICY["alerts"]["demands"]),
        demanding=not _DEMAND_CUES.isdisjoint(sure.fresh | latest.fresh),
    )
    alert_type, warned_at = alerts.decide(state.warned_at, moment)
    next_state = replace(
        state,
        memory=sure.memory,
        elapsed_seconds=seconds,
        chunks=state.chunks + 1,
        words_score=scoring.from_words(sure_view.raw),
        behaviour=sure_view.behaviour,
        unread=unread,
        warned_at=warned_at,
    )
    return next_state, Assessment(
        risk_score=score,
        risk_level=level,
        call_label=label,
        model_uncertain=uncertain,
        cpi=cpi,
        words_score=words_score,
        transcript=f"{settled} {tentative}".strip(),
        settled=settled,
        keyword_hits=view.keyword_hits,
        keyword_categories=tuple(dict.fromkeys(hit.split(":")[0] for hit in view.keyword_hits)),
        semantic_flags=tuple(view.flags),
        behaviour_signals=tuple(patterns),
        audio_patterns=_audio_patterns(p_synthetic, parts[0].raw_score),
        keyword_score=view.raw["keywords"],
        semantic_score=view.raw["semantic_intent"],
        behaviour_score=view.raw["behaviour"],
        signal_contributions=parts,
        summary=wording.summary(level, label, cpi, indicators),
        top_indicators=tuple(indicators[:_TOP_INDICATORS]),
        uncertainty_note=wording.uncertainty_note(
            model_failed=observation.model_failed, unread=unread
        ),
        alert=wording.alert(alert_type, level, indicators, language) if alert_type else None,
    )


def _holding(state: RiskState, memory: Memory) -> RiskState:
    """Keep for good whatever has reached HIGH without the words that may be taken back."""
    view = _view(state, replace(memory, pending=[], pending_english=[]))
    if scoring.from_words(view.raw) < HIGH:
        return state
    keywords = list(view.keyword_hits)
    return replace(state, held_scores=view.raw, held_flags=view.flags, held_keywords=keywords)


def _view(state: RiskState, memory: Memory) -> _View:
    findings = scoring.weigh(memory)
    patterns = state.behaviour | behaviour.patterns(memory, findings.intents)
    found = {
        "keywords": findings.keyword_score,
        "semantic_intent": findings.semantic_score,
        "behaviour": behaviour.behaviour_score(patterns, memory),
    }
    raw = {signal: max(score, state.held_scores.get(signal, 0)) for signal, score in found.items()}
    score = scoring.from_words(raw)
    jump = score - state.words_score
    escalated = state.chunks > 0 and score >= HIGH and jump >= POLICY["behaviour"]["jump_from"]
    if escalated:
        patterns[_ESCALATION] = 1.0
        raw["behaviour"] = max(raw["behaviour"], behaviour.behaviour_score(patterns, memory))
    flags = list(dict.fromkeys([*findings.intents, *state.held_flags]))
    hits = tuple(dict.fromkeys([*findings.keyword_hits, *state.held_keywords]))[:_MOST_KEYWORDS]
    return _View(raw, hits, flags, patterns, escalated)


def _probability(value: float | None) -> float | None:
    return None if value is None or math.isnan(value) else min(max(value, 0.0), 1.0)


def _audio_patterns(p_synthetic: float | None, audio_score: int) -> tuple[str, ...]:
    if p_synthetic is None:
        return ()
    return (f"synthetic_probability:{p_synthetic:.2f}", f"audio_score:{audio_score}")
