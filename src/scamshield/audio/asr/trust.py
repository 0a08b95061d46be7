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
# With the decoder cut off, a single repeat that runs to the end is a loop too.
_LOOP_TO_THE_END = re.compile(r"(.{2,240}?)\1+(?=(.*))")
_MIN_LETTERS_PER_SECOND = 2
_NO_SPEECH_FROM, _SURE_FROM = 0.6, 0.37


def without_loops(text: str, ran_on: bool) -> str:
    """Say once what the decoder said over and over. `ran_on`: it never ended by itself."""
    text = " " + " ".join(text.replace("\ufffd", "").split())
    if ran_on:
        for start in range(len(text)):
            loop = _LOOP_TO_THE_END.match(text, start)
            if loop and loop[1].startswith(loop[2]):
                text = text[: loop.end(1)]
                break
    return _LOOP.sub(_once, text).strip()


def _once(loop: re.Match[str]) -> str:
    is_number = _DIGIT.fullmatch(loop[1]) and len(loop[0]) <= _MAX_SAME_DIGITS * len(loop[1])
    return loop[0] if is_number else loop[1]


def is_invented(confidence: float, no_speech: float) -> bool:
    """Whisper's own rule for words made up from a sound that was not speech."""
    return no_speech >= _NO_SPEECH_FROM and confidence < _SURE_FROM


def is_trustworthy(transcript: Transcript, profile: Profile, speech_seconds: float) -> bool:
    """Whether the words can stand for that much speech in this language."""
    letters = [char for word in transcript.words for char in word if char.isalnum()]
    foreign = sum(not _is_written_in(char, profile.script) for char in letters)
    return (
        (transcript.confidence is None or transcript.confidence >= profile.trusted_from)
        and not transcript.ran_on
        and len(letters) >= max(1, _MIN_LETTERS_PER_SECOND * (speech_seconds - 1))
        and foreign <= len(letters) / 4
    )


def _is_written_in(char: str, script: int | None) -> bool:
    """Whether a letter is of that script, or is Latin, in which loan words come."""
    return ord(char) <= _LAST_LATIN or (script is not None and 0 <= ord(char) - script < _BLOCK)
