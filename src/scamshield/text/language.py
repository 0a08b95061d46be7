"""Name a message's language: by script, and by a trained word model for Latin letters."""

import json
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from importlib.resources import files

from scamshield.text.normalisation import WORD, normalise


class Language(StrEnum):
    """The languages that ScamShield reads. Hinglish is Hindi in Latin letters."""

    ENGLISH = "en"
    HINDI = "hi"
    HINGLISH = "hinglish"
    TAMIL = "ta"
    TELUGU = "te"
    MALAYALAM = "ml"


@dataclass(frozen=True, slots=True)
class LanguageGuess:
    """A language and how sure we are; under 0.8 there was too little to go on."""

    language: Language
    confidence: float


@dataclass(frozen=True, slots=True)
class LatinModel:
    """Log-odds of Hinglish against English, by known word and else by letter triple."""

    bias: float
    words: Mapping[str, float]
    triples: Mapping[str, float]

    def log_odds(self, words: set[str]) -> float:
        """Add up the evidence of a message's distinct words."""
        total = self.bias
        for word in words:
            known = self.words.get(word)
            if known is None:
                known = sum(self.triples.get(triple, 0.0) for triple in letter_triples(word))
            total += known
        return total


# Each Indian script fills one block of 128 code points.
_SCRIPT_BLOCKS = {
    0x0900 >> 7: Language.HINDI,
    0x0B80 >> 7: Language.TAMIL,
    0x0C00 >> 7: Language.TELUGU,
    0x0D00 >> 7: Language.MALAYALAM,
}
# Messages in an Indian script are full of Latin brand names and loan words, but not the reverse.
_NATIVE_SHARE = 0.15
_ADDRESS = re.compile(r"(?<!\S)\S*?(?:@|://|\.[a-z]{2,4}/|www\.)\S*")
_UNSURE = 0.5


def detect_language(text: str) -> LanguageGuess:
    """Return the language of a message; English, unsure, where it has no words we know."""
    if not text.strip():
        raise ValueError("The text is empty, so it has no language.")
    return language_of(normalise(text).folded)


def language_of(folded: str, latin: LatinModel | None = None) -> LanguageGuess:
    """Like `detect_language`, for text that is already normalised."""
    words = prose_words(folded)
    if not folded.isascii():
        scripts = [_SCRIPT_BLOCKS.get(ord(word[0]) >> 7) for word in words]
        native = max(_SCRIPT_BLOCKS.values(), key=scripts.count)
        if (count := scripts.count(native)) and count >= _NATIVE_SHARE * len(words):
            return LanguageGuess(native, round(0.9 + 0.09 * count / len(words), 3))
    distinct = {word for word in words if word.isascii()}
    if not distinct:
        return LanguageGuess(Language.ENGLISH, _UNSURE)
    log_odds = (latin or _shipped_model()).log_odds(distinct)
    sure = 1 / (1 + math.exp(-abs(log_odds)))
    # One or two words ("ok sir") are shared by both languages, whatever their weights say.
    ceiling = 0.99 if len(distinct) > 2 else 0.7
    language = Language.HINGLISH if log_odds > 0 else Language.ENGLISH
    return LanguageGuess(language, round(min(sure, ceiling), 3))


def prose_words(folded: str) -> list[str]:
    """Return the words of normalised text, leaving out links and addresses."""
    if "@" in folded or "/" in folded or "www." in folded:
        folded = _ADDRESS.sub(" ", folded)
    return WORD.findall(folded)


def letter_triples(word: str) -> list[str]:
    """Return a word's runs of three letters, with its two ends marked."""
    marked = f"<{word[:20]}>"
    return [marked[index : index + 3] for index in range(len(marked) - 2)]


@cache
def _shipped_model() -> LatinModel:
    path = files("scamshield.text") / "data" / "latin_model.json"
    return LatinModel(**json.loads(path.read_text(encoding="utf-8")))
