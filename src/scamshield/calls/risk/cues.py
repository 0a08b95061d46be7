"""Find what a stretch of speech claims, threatens, promises and asks for.

Messages settle negation by sentence. Speech has no reliable punctuation and two speakers, so here
a negation reaches a few words, and a request needs a verb that is aimed at the listener.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from scamshield._data import split_list
from scamshield.calls.risk.lexicon import matcher
from scamshield.calls.risk.policy import POLICY, cue_names
from scamshield.text.phrases import TOKEN, PhraseMatch

_GRAMMAR = POLICY["grammar"]
_UNFINISHED = frozenset(split_list(_GRAMMAR["never_ends_a_sentence"]))
_DENIABLE = cue_names(_GRAMMAR["deniable"])
_STOP = re.compile(r"[.!?;।۔؟]")
_ELLIPSIS = "..."


class Cue(NamedTuple):
    """A cue from word `first` up to but not including `after`, and the words that name it."""

    name: str
    first: int
    after: int
    phrase: str


class _Request(NamedTuple):
    name: str
    verbs: frozenset[str]
    things: frozenset[str]
    thing_before: int
    thing_after: int


_REQUESTS = [
    _Request(
        rule["name"],
        cue_names(rule["verb"]),
        cue_names(rule["thing"]),
        rule["thing_before"],
        rule["thing_after"],
    )
    for rule in POLICY["requests"]
]


def find_cues(folded: str) -> list[Cue]:
    """Return the cues in normalised, lower-case speech."""
    speech = _Speech(folded)
    cues = list(speech.requests())
    for match in speech.matches:
        if match.label in _DENIABLE and speech.is_denied(match):
            cues.append(speech.cue("denial", match))
        elif not match.label.startswith("_"):
            cues.append(speech.cue(match.label, match))
    return cues


class _Speech:
    def __init__(self, folded: str) -> None:
        tokens = list(TOKEN.finditer(folded))
        self.words = [token[0] for token in tokens]
        self.matches = _without_idioms(matcher().find(self.words))
        self._by_label: dict[str, list[PhraseMatch]] = {}
        for match in self.matches:
            self._by_label.setdefault(match.label, []).append(match)
        self._sentence_starts = set()
        for at in range(1, len(tokens)):
            gap = folded[tokens[at - 1].end() : tokens[at].start()]
            # A recogniser puts a full stop wherever its chunk ended.
            if _STOP.search(gap) and _ELLIPSIS not in gap and self.words[at - 1] not in _UNFINISHED:
                self._sentence_starts.add(at)

    def cue(self, name: str, named_by: PhraseMatch, *others: PhraseMatch) -> Cue:
        parts = (named_by, *others)
        phrase = " ".join(self.words[named_by.first : named_by.after])
        return Cue(name, min(p.first for p in parts), max(p.after for p in parts), phrase)

    def requests(self) -> Iterator[Cue]:
        for rule in _REQUESTS:
            things = self._all(*rule.things)
            for verb in self._all(*rule.verbs):
                near = [thing for thing in things if self._goes_with(verb, thing, rule)]
                if near:
                    thing = min(near, key=lambda thing: abs(thing.first - verb.first))
                    name = "safety_advice" if self.is_denied(verb) else rule.name
                    yield self.cue(name, thing, verb)

    def is_denied(self, match: PhraseMatch) -> bool:
        """Whether the words are forbidden, disowned or only reported, and not meant."""
        for label, reach in _GRAMMAR["negation_before"].items():
            for negation in self._all(label):
                governs = negation.first < match.first and match.first - negation.after <= reach
                if governs and self._is_plain(negation, negation.after, match.first):
                    return True
        for label, reach in _GRAMMAR["negation_after"].items():
            for negation in self._all(label):
                governs = negation.first >= match.first and negation.first - match.after <= reach
                if governs and self._is_plain(negation, match.after, negation.first):
                    return True
        return False

    def _is_plain(self, negation: PhraseMatch, first: int, last: int) -> bool:
        """A condition or a turn undoes a negation: "tell nobody, just tell me" is a demand."""
        if self._stops_between(first, last):
            return False
        if any(first <= turn.first <= last for turn in self._all("_contrast")):
            return False
        return not any(
            0 <= negation.first - condition.after <= _GRAMMAR["condition_reach"]
            for condition in self._all("_if")
        )

    def _goes_with(self, verb: PhraseMatch, thing: PhraseMatch, rule: _Request) -> bool:
        if thing.first >= verb.first:
            if thing.first - verb.after > rule.thing_after:
                return False
            # In "tell me your name and enter the code", the code belongs to the second verb.
            taken = any(verb.after < other.first < thing.first for other in self._all("_enter"))
            return not (taken or self._stops_between(verb.after + 1, thing.first))
        return verb.first - thing.after < rule.thing_before

    def _stops_between(self, first: int, last: int) -> bool:
        return any(at in self._sentence_starts for at in range(first, last + 1))

    def _all(self, *labels: str) -> list[PhraseMatch]:
        return [match for label in sorted(labels) for match in self._by_label.get(label, ())]


def _without_idioms(matches: list[PhraseMatch]) -> list[PhraseMatch]:
    """Drop what lies inside a harmless longer phrase, such as the "pin" of "pin code"."""
    idioms = [match for match in matches if match.label == "_idiom"]
    return [
        match
        for match in matches
        if not any(idiom.first <= match.first and match.after <= idiom.after for idiom in idioms)
    ]
