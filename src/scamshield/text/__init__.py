"""Normalisation with offsets, language identification and phrase matching."""

from scamshield.text.language import Language, LanguageGuess, detect_language
from scamshield.text.normalisation import Normalised, normalise

__all__ = ["Language", "LanguageGuess", "Normalised", "detect_language", "normalise"]
