"""Turn the evidence of a call into the four raw scores, and those into one."""

import math
from typing import NamedTuple

from scamshield.calls.risk.listening import standing_cues
from scamshield.calls.risk.policy import HIGH, LEVEL_FLOORS, POLICY, cue_names, level_of
from scamshield.calls.risk.state import Memory
from scamshield.calls.risk.types import Contribution

_SEMANTIC, _VOICE = POLICY["semantic"], POLICY["voice"]
# Weaker evidence than this still counts, but is not named.
_NAMED_STRENGTH = 0.3


class _Intent(NamedTuple):
    name: str
    weight: float
    needs: list[frozenset[str]]
    unless: frozenset[str]


_INTENTS = [
    _Intent(
        name,
        rule["weight"],
        [cue_names(entries) for entries in rule["needs"]],
        cue_names(rule.get("unless", "")),
    )
    for name, rule in POLICY["intents"].items()
]
_CATEGORIES = {
    category: (sorted(cue_names(entry["cues"])), float(entry["share"]))
    for category, entry in POLICY["keywords"].items()
}


class Findings(NamedTuple):
    """What the words show. `intents` holds the log-odds that each added, strongest first."""

    keyword_score: int
    semantic_score: int
    keyword_hits: tuple[str, ...]
    intents: dict[str, float]


def weigh(memory: Memory) -> Findings:
    """Score the keywords and the meaning of the call so far."""
    cues = standing_cues(memory)
    log_odds = _SEMANTIC["bias"]
    named = {}
    for intent in _INTENTS:
        strength = min(_strongest(cues, names) for names in intent.needs)
        strength *= 1 - _strongest(cues, intent.unless)
        # Later intents may build on this one.
        cues[intent.name] = strength
        log_odds += intent.weight * strength
        if strength >= _NAMED_STRENGTH and intent.weight:
            named[intent.name] = intent.weight * strength
    from_model = _model_evidence(memory.model_log_odds, named)
    log_odds += from_model
    if memory.model_log_odds >= _SEMANTIC["named_from_log_odds"]:
        named["scam_script"] = from_model
    semantic = round(100 / (1 + math.exp(-log_odds)))
    keyword_score, hits = _keywords(cues, memory.phrases)
    ranked = dict(sorted(named.items(), key=lambda item: -item[1]))
    return Findings(keyword_score, semantic if _has_words(memory) else 0, hits, ranked)


def from_words(raw: dict[str, int]) -> int:
    """Return what the words would score from a human caller."""
    return total(_weighted(raw | {"audio": 0}, POLICY["weights"]["human"]))


def is_synthetic(p_synthetic: float | None) -> bool:
    """Whether the voice is synthetic with enough confidence to count."""
    return p_synthetic is not None and p_synthetic >= _VOICE["confident_from"]


def contributions(raw: dict[str, int], p_synthetic: float | None) -> tuple[Contribution, ...]:
    """Weigh the raw scores of the words together with the voice."""
    audio = round(100 * (p_synthetic or 0.0))
    human = _weighted(raw | {"audio": audio}, POLICY["weights"]["human"])
    if not is_synthetic(p_synthetic):
        return human
    weights = POLICY["weights"]["synthetic"]
    if total(human) < _VOICE["words_for_high"]:
        # Banks use synthetic voices too, so the voice may not carry mild words up to HIGH.
        room = HIGH - 1 - sum(weights[signal] * score for signal, score in raw.items())
        audio = min(audio, int(room / weights["audio"]))
    synthetic = _weighted(raw | {"audio": audio}, weights)
    # Nor may it lower the level that the words have earned.
    return human if total(synthetic) < LEVEL_FLOORS[level_of(total(human))] else synthetic


def total(parts: tuple[Contribution, ...]) -> int:
    """Return the score that contributions add up to."""
    return round(sum(part.weighted_score for part in parts))


def _has_words(memory: Memory) -> bool:
    return bool(memory.recent or memory.recent_english)


def _weighted(raw: dict[str, int], weights: dict[str, float]) -> tuple[Contribution, ...]:
    return tuple(
        Contribution(signal, raw[signal], weight, round(raw[signal] * weight, 2))
        for signal, weight in weights.items()
    )


def _model_evidence(log_odds: float, intents: dict[str, float]) -> float:
    low, high = _SEMANTIC["model_range"]
    if any(name in intents for name in _SEMANTIC["decisive"]):
        low = _SEMANTIC["model_floor_if_decisive"]
    return float(_SEMANTIC["model_weight"] * min(max(log_odds, low), high))


def _strongest(cues: dict[str, float], names: frozenset[str]) -> float:
    return max((cues.get(name, 0.0) for name in names), default=0.0)


def _keywords(cues: dict[str, float], phrases: dict[str, str]) -> tuple[int, tuple[str, ...]]:
    """Each category takes its share of what is left, so no one topic fills the score."""
    left = 1.0
    hits = []
    for category, (names, share) in _CATEGORIES.items():
        left *= 1 - share * max(cues.get(name, 0.0) for name in names)
        hits += [
            f"{category}:{phrases[name]}"
            for name in names
            if name in phrases and cues.get(name, 0.0) >= _NAMED_STRENGTH
        ]
    return round(100 * (1 - left)), tuple(dict.fromkeys(hits))
