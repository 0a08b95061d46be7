"""Catch the ways in which Whisper goes wrong: it loops, guesses or changes script."""

import re

from scamshield.audio.asr.languages import Profile
from scamshield.audio.asr.types import Transcript

_BLOCK = 0x80
_LAST_LATIN = 0x24F
# People do say a thing two or three times, and an account number may hold a run of zeros.
_LOOP = re.compile(r"(.{1,80}?)\1{4,}")
_MAX_SAME_DIGITS = 12
_DIGIT = re.compile(r"\W*(\d+|zero|oh|one|two|three|four|five|six|seven|eight|nine)\W*", re.I)
_MIN_PERIOD_CHARS = 4
# A decoder that looped may have skipped the rest, so more has to be left of its text.
_MIN_LETTERS_PER_SECOND, _MIN_LETTERS_PER_SECOND_AFTER_LOOP = 2, 6
_NO_SPEECH_FROM, _SURE_FROM = 0.6, 0.37


def without_loops(text: str, ran_on: bool) -> str:
    """Say once what the decoder said over and over. `ran_on`: it wrote too much."""
    text = " " + " ".join(text.replace("\ufffd", "").split())
    return _LOOP.sub(_once, _without_last_loop(text) if ran_on else text).strip()


def _without_last_loop(text: str) -> str:
    """With the decoder cut off, even one repeat is a loop if it runs to the end."""
    chars = [char.casefold() for char in text.rstrip(".,?!")]
    kept = len(text)
    for period in range(_MIN_PERIOD_CHARS, len(chars) // 2 + 1):
        end = len(chars)
        while end > period and chars[end - 1] == chars[end - 1 - period]:
            end -= 1
        if len(chars) - end >= period:
            kept = min(kept, end)
    # The repeat may begin inside a word, where two words happen to end alike.
    return text[:kept] + text[kept:].partition(" ")[0]


def _once(loop: re.Match[str]) -> str:
    is_number = is_digit(loop[1]) and len(loop[0]) <= _MAX_SAME_DIGITS * len(loop[1])
    return loop[0] if is_number else loop[1]


def is_digit(word: str) -> bool:
    """Whether a word is figures or an English digit, either of which may rightly come twice."""
    return _DIGIT.fullmatch(word) is not None


def is_invented(confidence: float, no_speech: float) -> bool:
    """Whisper's own rule for words made up from a sound that was not speech."""
    return no_speech >= _NO_SPEECH_FROM and confidence < _SURE_FROM


def is_trustworthy(transcript: Transcript, profile: Profile, speech_seconds: float) -> bool:
    """Whether the words can stand for that much speech in this language."""
    letters = [char for word in transcript.words for char in word if char.isalnum()]
    foreign = sum(not _is_written_in(char, profile.script) for char in letters)
    rate = _MIN_LETTERS_PER_SECOND_AFTER_LOOP if transcript.ran_on else _MIN_LETTERS_PER_SECOND
    return (
        (transcript.confidence is None or transcript.confidence >= profile.trusted_from)
        and len(letters) >= max(1, rate * (speech_seconds - 1))
        and foreign <= len(letters) / 4
    )


def _is_written_in(char: str, script: int | None) -> bool:
    """Whether a letter is of that script, or is Latin, in which loan words come."""
    return ord(char) <= _LAST_LATIN or (script is not None and 0 <= ord(char) - script < _BLOCK)
