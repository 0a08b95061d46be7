"""Turn a live call into words, chunk by chunk."""

from scamshield.audio.asr.recogniser import Recogniser, load_recogniser
from scamshield.audio.asr.stream import Stream
from scamshield.audio.asr.types import Heard, Options

__all__ = ["Heard", "Options", "Recogniser", "Stream", "load_recogniser"]
