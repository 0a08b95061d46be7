"""Decode a recording in memory and find the speech in it."""

from scamshield.audio.decoding import decode, decode_blocks
from scamshield.audio.sounds import describe_sound
from scamshield.audio.speech import Speech, find_speech
from scamshield.audio.types import MAX_SECONDS, SAMPLE_RATE, AudioError, Samples

__all__ = [
    "MAX_SECONDS",
    "SAMPLE_RATE",
    "AudioError",
    "Samples",
    "Speech",
    "decode",
    "decode_blocks",
    "describe_sound",
    "find_speech",
]
