"""What a caller gives to speech recognition and gets back, and what an engine must do."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Protocol, Self

from scamshield.audio.types import Samples
from scamshield.text import Language

if TYPE_CHECKING:
    from scamshield.settings import Settings


@dataclass(frozen=True, slots=True)
class Options:
    """Which recogniser to load. `docs/speech-recognition.md` describes each field's setting."""

    model: str | None = None
    models: Mapping[Language, str] = field(default_factory=dict)
    translate: frozenset[Language] | None = None
    threads: int | None = None
    base_url: str | None = None
    api_key: str | None = field(default=None, repr=False)

    @classmethod
    def from_settings(cls, settings: "Settings") -> Self:
        """Read the operator's `ASR_*` settings."""
        return cls(
            model=settings.asr_model,
            models=settings.asr_models,
            translate=settings.asr_translate,
            threads=settings.asr_threads,
            base_url=str(settings.asr_base_url) if settings.asr_base_url else None,
            api_key=settings.asr_api_key.get_secret_value() if settings.asr_api_key else None,
        )


@dataclass(frozen=True, slots=True)
class Heard:
    """What one chunk added to a call.

    `text` is the newly settled words: joined up over a call, it holds each word once.
    `tentative` is all that follows it so far, and replaces the `tentative` before it.
    `english` translates `text` where a translation is made. `speech_seconds` is the new speech.
    `readable` is false when there was speech but no trustworthy text; any text that comes with
    it is a guess. `confidence` is the mean probability of the latest tokens, 0 if unknown.
    `failed` says that the engine broke or could not be reached, and not that it was unsure.
    """

    text: str = ""
    tentative: str = ""
    english: str = ""
    speech_seconds: float = 0.0
    readable: bool = True
    confidence: float = 0.0
    failed: bool = False


@dataclass(frozen=True, slots=True, eq=False)
class Request:
    """A few seconds of speech for an engine. `context` is what was said just before."""

    samples: Samples
    language: Language
    context: str = ""
    translate: bool = False
    timed: bool = False


@dataclass(frozen=True, slots=True)
class Transcript:
    """An engine's answer. `starts` gives each word's first sample, if asked for and known."""

    words: tuple[str, ...] = ()
    starts: tuple[int, ...] = ()
    confidence: float | None = None
    ran_on: bool = False


class RecognitionError(RuntimeError):
    """An engine gave no answer. The message gives the cause, and never audio, text or a key."""


class Engine(Protocol):
    """Turns speech into words. Safe to share between threads."""

    name: str
    sends_audio_away: bool
    step_seconds: float
    """How much new audio is worth another request while the speaker has not paused."""

    def transcribe(self, request: Request) -> Transcript:
        """Block until the answer is there. Raises `RecognitionError`."""

    def load(self) -> float:
        """How full the engine is, where 1 is as much as it can keep up with."""
