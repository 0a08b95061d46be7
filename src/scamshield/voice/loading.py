"""Load the detector once, in the background, so that nobody has to wait out a download."""

import logging
import threading
import time
from typing import TYPE_CHECKING, Literal

import numpy as np

from scamshield.audio import find_speech
from scamshield.pretrained import ModelUnavailableError

if TYPE_CHECKING:
    from scamshield.voice.detector import Detector

logger = logging.getLogger(__name__)

ModelStatus = Literal["loading", "ready", "failed"]

_RETRY_SECONDS = 60.0


class VoiceModel:
    """The detector, which starts to load when it is first asked for. Safe between threads."""

    def __init__(self) -> None:
        self.detector: Detector | None = None
        self.failure: str | None = None
        self._lock = threading.Lock()
        self._attempt: threading.Thread | None = None
        self._started = 0.0

    def load(self, patience_seconds: float | None = None) -> ModelStatus:
        """Wait until the load has ended or run for `patience_seconds`, and say how it stands.

        Patience counts from the start of the load, so a long download holds up only the first
        callers. A load that failed is tried again after a minute.
        """
        with self._lock:
            if self._attempt is None or self._should_retry(self._attempt):
                self._started = time.monotonic()
                # A daemon, so that a download never keeps the process from stopping.
                self._attempt = threading.Thread(target=self._load, name="voice", daemon=True)
                self._attempt.start()
            attempt, age = self._attempt, time.monotonic() - self._started
        attempt.join(None if patience_seconds is None else max(patience_seconds - age, 0))
        if self.detector is not None:
            return "ready"
        return "loading" if attempt.is_alive() else "failed"

    def _should_retry(self, attempt: threading.Thread) -> bool:
        is_due = time.monotonic() - self._started >= _RETRY_SECONDS
        return is_due and not attempt.is_alive() and self.detector is None

    def _load(self) -> None:
        try:
            # Imported here, so that a server which only reads text starts sooner.
            from scamshield.voice.detector import load_detector

            # The detector is no use without the speech finder, so that is tried too.
            find_speech(np.ones(1, np.float32))
            self.detector, self.failure = load_detector(), None
        except Exception as error:
            is_expected = isinstance(error, ModelUnavailableError)
            self.failure = str(error) if is_expected else f"{type(error).__name__}: {error}"
            logger.error("voice model unavailable", extra={"reason": self.failure})
