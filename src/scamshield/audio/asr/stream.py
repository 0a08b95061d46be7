"""Follow one call: skip its silence, and settle each word once, wherever the chunks are cut."""

import logging
import threading
from dataclasses import dataclass, field, replace

import numpy as np

from scamshield.audio.asr.cuts import choose_cut, without_echo
from scamshield.audio.asr.languages import Profile
from scamshield.audio.asr.trust import is_trustworthy
from scamshield.audio.asr.types import Engine, Heard, RecognitionError, Request, Transcript
from scamshield.audio.speech import find_speech
from scamshield.audio.types import SAMPLE_RATE, Samples
from scamshield.text import Language

logger = logging.getLogger(__name__)

_LOOK_EVERY_SAMPLES = int(0.4 * SAMPLE_RATE)
_LEAD_SAMPLES = int(0.2 * SAMPLE_RATE)
_PAUSE_SAMPLES = int(0.45 * SAMPLE_RATE)
# Speech too brief to have been noticed yet may have begun in this much of a silent stretch.
_ONSET_SAMPLES = int(0.5 * SAMPLE_RATE)
_SETTLE_FROM_SAMPLES = int(3.5 * SAMPLE_RATE)
_MAX_WINDOW_SAMPLES = 12 * SAMPLE_RATE
_CONTEXT_WORDS = 24


@dataclass(slots=True)
class _News:
    """What has happened since the caller was last answered."""

    words: list[str] = field(default_factory=list)
    english: list[str] = field(default_factory=list)
    speech_samples: int = 0
    readable: bool = True
    failed: bool = False
    confidence: float = 0.0


class Stream:
    """One call's recogniser. It holds at most 12 s of audio and a few words, in memory only."""

    def __init__(self, engine: Engine, language: Language, profile: Profile) -> None:
        self._engine, self._language, self._profile = engine, language, profile
        self._lock = threading.Lock()
        self._news = _News()
        # The audio whose words are not settled, and how much of it was searched and transcribed.
        self._window: Samples = np.zeros(0, np.float32)
        self._searched = self._transcribed = 0
        self._tail = Transcript()
        self._context: list[str] = []
        self._was_cut = False

    def feed(self, samples: Samples) -> Heard:
        """Hear a chunk of any length. Blocks; other streams may be fed from other threads."""
        with self._lock:
            while len(samples):
                room = _MAX_WINDOW_SAMPLES - len(self._window)
                piece, samples = np.nan_to_num(samples[:room]).clip(-1, 1), samples[room:]
                self._window = np.concatenate([self._window, piece], dtype=np.float32)
                if len(piece) == room or len(self._window) - self._searched >= _LOOK_EVERY_SAMPLES:
                    self._advance(is_last=False)
            return self._report()

    def finish(self) -> Heard:
        """Settle what is left and forget the audio. The stream can be fed again afterwards."""
        with self._lock:
            self._advance(is_last=True)
            self._drop(len(self._window))
            self._context.clear()
            return self._report()

    def _advance(self, is_last: bool) -> None:
        spans = find_speech(self._window).spans
        self._news.speech_samples += sum(max(b - max(a, self._searched), 0) for a, b in spans)
        self._searched = len(self._window)
        if not spans:
            self._settle(len(self._tail.words), max(len(self._window) - _ONSET_SAMPLES, 0))
            return
        lead = 0 if self._tail.words else max(spans[0][0] - _LEAD_SAMPLES, 0)
        self._drop(lead)
        end, size = spans[-1][1] - lead, len(self._window)
        speech_seconds = sum(b - a for a, b in spans) / SAMPLE_RATE
        is_full = size == _MAX_WINDOW_SAMPLES
        if is_last or size - end >= _PAUSE_SAMPLES:
            stop = min(end + _LEAD_SAMPLES, size)
            if end > self._transcribed:
                self._transcribe(stop, speech_seconds, timed=False)
            self._settle(len(self._tail.words), max(stop, size - _ONSET_SAMPLES))
        elif is_full or size - self._transcribed >= self._engine.step_seconds * SAMPLE_RATE:
            is_long = size >= _SETTLE_FROM_SAMPLES
            self._transcribe(size, speech_seconds, timed=is_long)
            if is_long:
                self._cut()

    def _transcribe(self, stop: int, speech_seconds: float, timed: bool) -> None:
        request = Request(self._window[:stop], self._language, " ".join(self._context), timed=timed)
        self._transcribed = stop
        transcript = self._ask(request)
        if transcript is None:
            # The words heard before still stand, but their times no longer cover the window.
            self._tail = replace(self._tail, starts=())
            return
        self._news.readable &= is_trustworthy(transcript, self._profile, speech_seconds)
        self._news.confidence = transcript.confidence or 0.0
        self._tail = without_echo(transcript, self._context) if self._was_cut else transcript

    def _cut(self) -> None:
        """Settle the words that enough audio follows, although the speaker has not paused."""
        if cut := choose_cut(self._tail, self._window):
            self._settle(*cut)
            self._was_cut = True
        elif len(self._window) >= _MAX_WINDOW_SAMPLES / 2:
            # With no word times there is no good place, and a longer window would only cost more.
            self._settle(len(self._tail.words), len(self._window))

    def _settle(self, count: int, stop: int) -> None:
        """Make the first `count` words final, and let go of the `stop` samples that held them."""
        words = self._tail.words[:count]
        if words and self._profile.translate:
            english = self._ask(Request(self._window[:stop], self._language, translate=True))
            self._news.english += english.words if english else ()
        self._news.words += words
        self._context = [*self._context, *words][-_CONTEXT_WORDS:]
        self._tail = Transcript(self._tail.words[count:])
        self._was_cut = False
        self._drop(stop)

    def _drop(self, count: int) -> None:
        self._window = self._window[count:].copy()
        self._searched = max(self._searched - count, 0)
        self._transcribed = max(self._transcribed - count, 0)

    def _ask(self, request: Request) -> Transcript | None:
        try:
            return self._engine.transcribe(request)
        except RecognitionError as error:
            logger.warning("speech recognition failed", extra={"reason": str(error)})
            if not request.translate:
                self._news.failed, self._news.readable = True, False
            return None

    def _report(self) -> Heard:
        news, self._news = self._news, _News()
        return Heard(
            text=" ".join(news.words),
            tentative=" ".join(self._tail.words),
            english=" ".join(news.english),
            speech_seconds=news.speech_samples / SAMPLE_RATE,
            readable=news.readable,
            confidence=news.confidence,
            failed=news.failed,
        )
