"""Take new words into the memory of a call."""

import math
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

from scamshield._data import split_list
from scamshield.calls.risk.cues import Cue, find_cues
from scamshield.calls.risk.masking import with_zeros
from scamshield.calls.risk.policy import POLICY, cue_names
from scamshield.calls.risk.restoring import restored
from scamshield.calls.risk.state import Memory
from scamshield.detection import analyze
from scamshield.text import normalise
from scamshield.text.phrases import TOKEN

_MEMORY = POLICY["memory"]
_FORGOTTEN = 0.1
_LONGEST_WORD_CHARS = 40
_REREAD_WORDS = 2
_SUREST = 1e-4
_WAITS = split_list(normalise(POLICY["grammar"]["waits_for_next_word"]).folded)
_FROM_ANALYSIS = cue_names(POLICY["sets"]["from_analysis"])
_PRESSURE = {
    name: (kind, float(entry["points"]))
    for kind, entry in POLICY["pressure"]["kinds"].items()
    for name in cue_names(entry["cues"])
}


class Heard(NamedTuple):
    """The memory after some words and on the way there, and the cues that they completed."""

    memory: Memory
    fresh: frozenset[str]
    passed: tuple[Memory, ...] = ()


class _Passage(NamedTuple):
    recent: str
    lasting: set[str]
    pending: list[str]
    fresh: set[str]
    phrases: dict[str, str]
    log_odds: float


def listen(memory: Memory, masked: str, language: str, english: str = "") -> Heard:
    """Add masked words and their translation, a few at a time however many there are."""
    words, translated = _split(masked), _split(english)
    steps = math.ceil(max(len(words), len(translated)) / _MEMORY["step_words"])
    fresh: frozenset[str] = frozenset()
    passed = []
    for step in range(steps):
        own, other = (
            each[len(each) * step // steps : len(each) * (step + 1) // steps]
            for each in (words, translated)
        )
        memory, found, _ = _step(memory, own, other, language)
        fresh |= found
        passed.append(memory)
    return Heard(memory, fresh, tuple(passed))


def overhear(memory: Memory, tentative: str, language: str) -> Heard:
    """Add masked words that may be heard again. The result is for one assessment only."""
    words = tentative.split()
    if words and normalise(words[-1]).folded.strip(".,?।") in _WAITS:
        words.pop()
    return listen(memory, " ".join(words), language)


def standing_cues(memory: Memory) -> dict[str, float]:
    """Return every cue's strength, with those in the last words, which may yet be taken back."""
    return memory.cues | dict.fromkeys([*memory.pending, *memory.pending_english], 1.0)


def faded(strengths: dict[str, float], words: int) -> dict[str, float]:
    """Weaken evidence by the words spoken since. Silence weakens nothing."""
    kept = 0.5 ** (words / _MEMORY["half_life_words"])
    return {name: value * kept for name, value in strengths.items() if value * kept > _FORGOTTEN}


def _split(text: str) -> list[str]:
    size = _LONGEST_WORD_CHARS
    return [word[at : at + size] for word in text.split() for at in range(0, len(word), size)]


def _step(memory: Memory, words: list[str], translated: list[str], language: str) -> Heard:
    own = _read(memory.recent, words, language) if words else None
    other = _read(memory.recent_english, translated, "en") if translated else None
    passages = [passage for passage in (own, other) if passage]
    count = max(len(words), len(translated))
    fresh = frozenset(name for passage in passages for name in passage.fresh)
    cues, phrases = faded(memory.cues, count), dict(memory.phrases)
    for passage in passages:
        cues |= dict.fromkeys(sorted(passage.lasting), 1.0)
        phrases |= passage.phrases
    repeats, pressure = faded(memory.repeats, count), memory.pressure
    for kind, points in sorted({_PRESSURE[name] for name in fresh if name in _PRESSURE}):
        # Pressure builds through new tactics; a topic that is merely kept up adds less.
        pressure += points / (1 + repeats.get(kind, 0.0) * POLICY["pressure"]["repeat_discount"])
        repeats[kind] = repeats.get(kind, 0.0) + 1
    share = 1 - math.exp(-count / _MEMORY["model_average_words"])
    log_odds = max(passage.log_odds for passage in passages)
    updated = replace(
        memory,
        recent=own.recent if own else memory.recent,
        recent_english=other.recent if other else memory.recent_english,
        pending=own.pending if own else memory.pending,
        pending_english=other.pending if other else memory.pending_english,
        cues=cues,
        phrases=phrases,
        repeats=repeats,
        pressure=pressure,
        model_log_odds=memory.model_log_odds + share * (log_odds - memory.model_log_odds),
    )
    return Heard(updated, fresh)


def _read(recent: str, words: list[str], language: str) -> _Passage:
    earlier = recent.split()
    # A phrase may have begun in the chunk before.
    joint = restored(" ".join([*earlier[-_REREAD_WORDS:], *words]), language)
    text = " ".join([*earlier[:-_REREAD_WORDS], *_split(joint)])
    folded = normalise(text).folded
    now, before = TOKEN.findall(folded), TOKEN.findall(normalise(recent).folded)
    total = len(now)
    old = sum(1 for _ in takewhile(lambda pair: pair[0] == pair[1], zip(now, before, strict=False)))
    revocable = _MEMORY["revocable_words"]
    cues = find_cues(folded)
    kept = " ".join(text.split()[-_MEMORY["window_words"] :])
    log_odds, signals = _judge(kept)
    return _Passage(
        recent=kept,
        lasting={cue.name for cue in cues if old < cue.after + revocable <= total} | signals,
        pending=sorted({cue.name for cue in cues if cue.after + revocable > total}),
        fresh={cue.name for cue in cues if cue.after > old},
        phrases=_phrases(cues),
        log_odds=log_odds,
    )


def _phrases(cues: list[Cue]) -> dict[str, str]:
    return {cue.name: cue.phrase[:_LONGEST_WORD_CHARS] for cue in cues}


def _judge(text: str) -> tuple[float, set[str]]:
    """Return the message model's log-odds, and the signals that only it can find."""
    if not text:
        return 0.0, set()
    analysis = analyze(with_zeros(text), language="en")
    confidence = min(max(analysis.confidence, _SUREST), 1 - _SUREST)
    signals = {signal.name for signal in analysis.signals if signal.name in _FROM_ANALYSIS}
    return math.log(confidence / (1 - confidence)), signals
