"""Turn a message into a verdict with reasons."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from scamshield.detection.evidence import DESCRIPTIONS, GROUPS, SET_WEIGHTS
from scamshield.detection.features import TextFeatures, text_features
from scamshield.detection.model import Model, active_model
from scamshield.detection.reading import INSTITUTIONS, Reading, read
from scamshield.detection.sender import sender_signal
from scamshield.detection.spelling import disguised_word
from scamshield.detection.types import Analysis, Signal
from scamshield.entities.extraction import to_entities
from scamshield.text import Language, LanguageGuess
from scamshield.text.language import language_of

THRESHOLD = 0.7
MAX_TEXT_CHARS = 100_000
# A scam shows itself within a few turns, and a bounded window keeps a turn's cost flat.
_HISTORY_MESSAGES = 5
_HISTORY_CHARS = 1500


class InvalidTextError(ValueError):
    """The text is blank or too long to analyse."""


class _Score(NamedTuple):
    log_odds: float
    features: TextFeatures
    weights: dict[str, float]


def analyze(
    text: str,
    *,
    sender: str | None = None,
    language: Language | str | None = None,
    history: Sequence[str] = (),
) -> Analysis:
    """Judge a message, and return the verdict, its reasons and the identifiers in it.

    `sender` is the SMS header or phone number it came from. `language` overrides detection.
    `history` is what the same sender wrote before, oldest first: the verdict then covers the
    conversation, while signals and entities stay those of `text`.
    """
    model = active_model()
    _check(text)
    reading = read(text)
    score = own = _score(model, reading, sender)
    if history:
        earlier = "\n".join(history[-_HISTORY_MESSAGES:])[-_HISTORY_CHARS:]
        together = _score(model, read(f"{earlier}\n{text}"), sender)
        score = max(own, together, key=lambda scored: scored.log_odds)
    confidence = round(1 / (1 + math.exp(-max(-30.0, score.log_odds))), 4)
    is_scam = confidence >= THRESHOLD
    guess = (
        LanguageGuess(Language(language), 1.0)
        if language and language != "auto"
        else language_of(reading.message.folded)
    )
    return Analysis(
        scam_detected=is_scam,
        confidence=confidence,
        language=guess.language,
        language_confidence=guess.confidence,
        scam_type=model.scam_type(score.features, score.weights) if is_scam else None,
        signals=_signals(reading, own.weights, sender or ""),
        entities=to_entities(reading.message, reading.candidates),
    )


def _check(text: str) -> None:
    if not isinstance(text, str):
        raise TypeError(f"The text must be a str, not {type(text).__name__}.")
    if len(text) > MAX_TEXT_CHARS:
        raise InvalidTextError(
            f"The text has {len(text):,} characters; the limit is {MAX_TEXT_CHARS:,}."
        )
    if not text.strip():
        raise InvalidTextError("The text is empty.")


def _score(model: Model, reading: Reading, sender: str | None) -> _Score:
    features = text_features(reading.masked)
    log_odds, weights = model.score(features, reading.evidence)
    unlearned = ["disguised_text"] if disguised_word(reading.message) else []
    claims = not INSTITUTIONS.isdisjoint(reading.evidence)
    if sender and (signal := sender_signal(sender, claims_institution=claims)):
        unlearned.append(signal)
    for name in unlearned:
        weights[name] = SET_WEIGHTS[name]
        log_odds += SET_WEIGHTS[name]
    return _Score(log_odds, features, weights)


def _signals(reading: Reading, weights: dict[str, float], sender: str) -> tuple[Signal, ...]:
    message = reading.message
    signals = []
    for name in sorted(weights, key=weights.__getitem__, reverse=True):
        if found := reading.evidence.get(name):
            start, end = message.span(found.start, found.end)
        else:
            start, end = (name == "disguised_text" and disguised_word(message)) or (0, 0)
        text = message.original[start:end] or sender
        weight = round(weights[name], 2)
        signals.append(Signal(name, GROUPS[name], DESCRIPTIONS[name], text, start, end, weight))
    return tuple(signals)
