"""Respell what sounds like a lexicon phrase, so that the signals and the model can read it."""

import re
from functools import cache

from scamshield._data import read_toml, split_list
from scamshield.calls.risk.lexicon import labelled_phrases, matcher
from scamshield.calls.risk.policy import PACKAGE, POLICY
from scamshield.text import normalise
from scamshield.text.phonetic import SoundMatch, SoundMatcher, script_of
from scamshield.text.phrases import TOKEN

_LOANS = read_toml(PACKAGE, "loan_words.toml")
_RULES = POLICY["restoring"]
_SCRIPTS: dict[str, str] = _RULES["scripts"]
# A digit, or the mask that stands for one, has no sound.
_NUMBER = re.compile(r"\d|\bx+\b")


def restored(text: str, language: str) -> str:
    """Return the text with misheard and wrongly scripted phrases in the lexicon's spelling."""
    heard = normalise(text)
    tokens = list(TOKEN.finditer(heard.folded))
    words = [token[0] for token in tokens]
    known = {at for match in matcher().find(words) for at in range(match.first, match.after)}
    taken: set[int] = set()
    edits = []
    matches = _sound_matcher(language).find(words)
    for match in sorted(matches, key=_merit, reverse=True):
        span = range(match.first, match.after)
        if not taken.isdisjoint(span) or not _is_credible(match, words, language):
            continue
        # A word that the lexicon knows as written was heard rightly, so it must survive.
        lost = {words[at] for at in span if at in known}.difference(match.label.split())
        if not lost or (match.label in _LOANS["terms"] and len(span) > 1):
            taken.update(span)
            edits.append((tokens[span[0]].start(), tokens[span[-1]].end(), match.label))
    return heard.rewrite(sorted(edits)).text


def is_in_known_script(text: str, language: str) -> bool:
    """Whether most words are in a script in which the model can judge this call."""
    known = {"LATIN", *(_SCRIPTS.values() if language == "en" else [_SCRIPTS[language]])}
    scripts = [script for word in text.split() if (script := script_of(word))]
    return 2 * sum(script in known for script in scripts) >= len(scripts)


def _merit(match: SoundMatch) -> float:
    return float(match.sounds - _RULES["sounds_per_distance"] * match.distance)


def _is_credible(match: SoundMatch, words: list[str], language: str) -> bool:
    """A word in the call's own spelling is likelier another word than a mistake."""
    heard = words[match.first : match.after]
    if match.label in _LOANS["terms"] and (language == "en" or match.distance == 0):
        return match.distance == 0
    # A short word such as "not" costs little to leave out, and must never be made up.
    if match.distance and len(match.label.split()) > len(heard):
        return False
    scripts = {script_of(word) for word in heard}
    if scripts - {"LATIN", _SCRIPTS[language]}:
        limits = _RULES["other_script"]
    else:
        limits = _RULES["own_script" if _SCRIPTS[language] in scripts else "romanised"]
    sounds_the_same = match.distance <= _RULES["same_sound"]
    return bool(
        match.sounds >= limits["fewest_same_sounds" if sounds_the_same else "fewest_sounds"]
        and match.distance <= min(limits["per_sound"] * match.sounds, limits["at_most"])
    )


@cache
def _sound_matcher(language: str) -> SoundMatcher:
    tables = ["terms"] if language == "en" else ["terms", "words"]
    phrases = [
        (spelling, said)
        for table in tables
        for spelling, entries in _LOANS[table].items()
        for said in split_list(entries)
    ]
    phrases += [
        (phrase.replace("*", ""), phrase)
        for label, phrase in labelled_phrases(language)
        if (language != "en" or label in _RULES["english_labels"]) and not _NUMBER.search(phrase)
    ]
    return SoundMatcher(phrases)
