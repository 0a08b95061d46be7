"""A key for how a word sounds in any script, and a search for phrases that sound alike.

A recogniser often writes Hindi in Urdu letters or Telugu in Kannada ones, and spells by ear.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import accumulate, permutations
from typing import NamedTuple

from scamshield._data import read_toml
from scamshield.text.normalisation import normalise

_SOUNDS = read_toml("scamshield.text", "sounds.toml")
_LATIN = [(re.compile(pattern), sound) for pattern, sound in _SOUNDS["latin"]]
_URDU = {letter: sound for sound, letters in _SOUNDS["urdu"].items() for letter in letters}
_SWAPS = {
    pair: cost
    for group, cost in sorted(_SOUNDS["swaps"].items(), key=lambda item: -item[1])
    for pair in permutations(group, 2)
}
_GAPS = {sound: cost for group, cost in _SOUNDS["gaps"].items() for sound in group}
_DOUBLED = re.compile(r"(.)\1+")
_BETWEEN_CONSONANTS = re.compile(r"(?<=[^aeiou])(?=[^aeiou])")
_FIRST_INDIAN, _FIRST_DRAVIDIAN, _LAST_INDIAN = "\u0900", "\u0b80", "\u0d7f"

# A phrase may differ by this much for each sound after its second, up to a limit.
_TOLERANCE_PER_SOUND = 0.13
_MAX_TOLERANCE = 1.5
# What the search may spend ahead of that allowance, since an error can come early in a phrase.
_HEAD_START = 0.55
# A shorter phrase would be found by chance across the gap between two words.
_SOUNDS_TO_SPAN_WORDS = 6


def script_of(word: str) -> str:
    """Name the script of a word's first letter: `LATIN`, `ARABIC`, `DEVANAGARI` and so on."""
    letter = next(filter(str.isalpha, word), None)
    return unicodedata.name(letter, "").partition(" ")[0] if letter else ""


@lru_cache(maxsize=8192)
def phonetic_key(word: str) -> str:
    """Return a word's sounds. Length, aspiration and the place of t, d, n and l are left out."""
    word = unicodedata.normalize("NFC", normalise(word).folded)
    script = script_of(word)
    if script == "ARABIC":
        sounds = _urdu(word)
    elif script == "LATIN":
        sounds = _latin(re.sub("[^a-z]", "", word))
    else:
        sounds = _indian(word)
    return _DOUBLED.sub(r"\1", sounds)


def _latin(word: str) -> str:
    for pattern, sound in _LATIN:
        word = pattern.sub(sound, word)
    return word


def _urdu(word: str) -> str:
    # An opening alif only carries the vowel after it, and a closing he is a vowel.
    word = re.sub("(?<=..)ہ$", "ا", re.sub("^ا(?=[وی])", "", word))
    sounds = _DOUBLED.sub(r"\1", "".join(_URDU.get(letter, "") for letter in word))
    return _BETWEEN_CONSONANTS.sub("?", sounds)


def _indian(word: str) -> str:
    """Read any of the nine Indian scripts from the Unicode names of its letters."""
    for cluster, plain in _SOUNDS["clusters"].items():
        word = word.replace(cluster, plain)
    sounds = ""
    for letter in word:
        if not _FIRST_INDIAN <= letter <= _LAST_INDIAN:
            continue
        name = unicodedata.name(letter, "?")
        last = name.split()[-1]
        if last == "VIRAMA" or "VOWEL SIGN" in name or "LENGTH MARK" in name:
            sounds = sounds.removesuffix("ə")
        if last in _SOUNDS["named"]:
            sounds += _SOUNDS["named"][last]
        elif "LETTER" in name and last[0] not in "AEIOU":
            sounds += _latin(last.lower().removesuffix("a")) + "ə"
        elif "LETTER" in name or "VOWEL SIGN" in name:
            sounds += last.lower()
    # The northern languages do not say a word's last inherent vowel.
    return sounds.removesuffix("ə") if word[:1] < _FIRST_DRAVIDIAN and sounds[2:] else sounds


class SoundMatch(NamedTuple):
    """Words `first` up to but not including `after` sound like the phrase that gives `label`."""

    label: str
    first: int
    after: int
    sounds: int
    distance: float


class _Ending(NamedTuple):
    label: str
    words: int
    is_stem: bool


@dataclass(slots=True)
class _Node:
    depth: int = 0
    endings: list[_Ending] = field(default_factory=list)
    following: dict[str, "_Node"] = field(default_factory=dict)


class SoundMatcher:
    """Labelled phrases, found by sound. A phrase that ends in `*` takes any ending."""

    def __init__(self, labelled_phrases: Iterable[tuple[str, str]]) -> None:
        self._root = _Node()
        for label, phrase in labelled_phrases:
            words = phrase.replace("*", "").split()
            key = "".join(map(phonetic_key, words))
            is_stem = phrase.endswith("*")
            node = self._root
            # An ending replaces the vowel that a stem's last consonant carries.
            for sound in key.removesuffix("ə") if is_stem else key:
                node = node.following.setdefault(sound, _Node(node.depth + 1))
            if (ending := _Ending(label, len(words), is_stem)) not in node.endings:
                node.endings.append(ending)

    def find(self, words: Sequence[str]) -> list[SoundMatch]:
        """Return every match, overlapping ones too, wherever the spaces between words fall."""
        keys = [phonetic_key(word) or "#" for word in words]
        sounds = "".join(keys)
        starts = [0, *accumulate(map(len, keys))]
        word_at = [index for index, key in enumerate(keys) for _ in key]
        best: dict[tuple[str, int, int], SoundMatch] = {}
        for first in range(len(words)):
            for node, end, distance in self._reach(sounds, starts[first]):
                after = word_at[end - 1] + 1
                for label, length, is_stem in node.endings:
                    whole = is_stem or end == starts[after]
                    if whole and (after - first <= length or node.depth >= _SOUNDS_TO_SPAN_WORDS):
                        match = SoundMatch(label, first, after, node.depth, round(distance, 2))
                        if match.distance <= best.get(match[:3], match).distance:
                            best[match[:3]] = match
        return list(best.values())

    def _reach(self, sounds: str, start: int) -> Iterator[tuple[_Node, int, float]]:
        """Walk the phrases and the speech together, as far as the edit distance allows."""
        cheapest: dict[tuple[int, int], float] = {}
        pending = [(self._root, start, 0.0)]
        while pending:
            node, at, cost = pending.pop()
            if cost >= cheapest.get((id(node), at), _MAX_TOLERANCE):
                continue
            cheapest[id(node), at] = cost
            allowed = _TOLERANCE_PER_SOUND * max(node.depth - 2, 0)
            if node.endings and at > start and cost <= allowed:
                yield node, at, cost
            spare = allowed + _HEAD_START - cost
            heard = sounds[at : at + 1]
            if heard and node.depth and (extra := _GAPS.get(heard, 1.0)) <= spare:
                pending.append((node, at + 1, cost + extra))
            for sound, child in node.following.items():
                if (missing := _GAPS.get(sound, 1.0)) <= spare:
                    pending.append((child, at, cost + missing))
                swap = 0.0 if sound == heard else _SWAPS.get((sound, heard), 1.0)
                if heard and swap <= spare:
                    pending.append((child, at + 1, cost + swap))
