"""The speech models that a process's calls share, loaded when audio first arrives."""

import logging
import threading
import time

from scamshield.audio import asr
from scamshield.pretrained import ModelUnavailableError
from scamshield.voice import VoiceModel

logger = logging.getLogger(__name__)

RETRY_SECONDS = 60.0


class Models:
    """Loads in the background. Safe to share between threads.

    `patience_seconds` count from the start of a load, so a download holds up only the first
    chunks. None waits for as long as it takes.
    """

    def __init__(
        self,
        options: asr.Options | None = None,
        voice: VoiceModel | None = None,
        patience_seconds: float | None = None,
    ) -> None:
        self.voice = voice or VoiceModel()
        self.patience_seconds = patience_seconds
        #: Why the recogniser could not be loaded.
        self.failure: str | None = None
        self._options = options
        self._recogniser: asr.Recogniser | None = None
        self._lock = threading.Lock()
        self._attempt: threading.Thread | None = None
        self._started = 0.0

    def recogniser(self) -> asr.Recogniser | None:
        """Return the recogniser, or None while it cannot be had. A failed load is tried again."""
        with self._lock:
            if self._attempt is None or self._should_retry(self._attempt):
                self._started = time.monotonic()
                # A daemon, so that a download never keeps the process from stopping.
                self._attempt = threading.Thread(target=self._load, name="asr", daemon=True)
                self._attempt.start()
                self.voice.load(0)
            attempt, age = self._attempt, time.monotonic() - self._started
        patience = self.patience_seconds
        attempt.join(None if patience is None else max(patience - age, 0))
        return self._recogniser

    def is_overloaded(self) -> bool:
        """Whether one more call would make those already running lag. It starts no load."""
        return self._recogniser is not None and self._recogniser.is_overloaded()

    def _should_retry(self, attempt: threading.Thread) -> bool:
        is_due = time.monotonic() - self._started >= RETRY_SECONDS
        return is_due and not attempt.is_alive() and self._recogniser is None

    def _load(self) -> None:
        try:
            self._recogniser, self.failure = asr.load_recogniser(self._options), None
        except Exception as error:
            is_expected = isinstance(error, ModelUnavailableError)
            self.failure = str(error) if is_expected else f"{type(error).__name__}: {error}"
            logger.error("speech recognition unavailable", extra={"reason": self.failure})
