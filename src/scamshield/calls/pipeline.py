"""One call's analysis: a chunk of sound or text in, an update out. It knows nothing of HTTP."""

import logging
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from uuid import uuid4

from scamshield.audio import SAMPLE_RATE, Samples
from scamshield.audio.asr import Heard, Stream
from scamshield.calls.chunks import ChunkDecoder
from scamshield.calls.models import Models
from scamshield.calls.risk import Alert, Assessment, Observation, RiskState, assess
from scamshield.calls.state import MAX_ALERTS, Call, CallLanguage, RaisedAlert
from scamshield.calls.voice import VoiceListener
from scamshield.text import Language
from scamshield.voice import Classification

logger = logging.getLogger(__name__)

# Text has no duration, so it is taken to be spoken at an ordinary pace.
_WORDS_PER_SECOND = 2.5


@dataclass(frozen=True, slots=True)
class Encoded:
    """A file, or a piece of one. `read` is put off so that its base64 is undone with the rest."""

    read: Callable[[], bytes]
    label: str | None = None


Chunk = Samples | Encoded | str
"""16 kHz samples, encoded audio, or words that the client has transcribed."""


@dataclass(frozen=True, slots=True)
class Update:
    """The call after a chunk, and what that chunk showed.

    `asr_engine` is the recogniser's name, `client` for text, `unavailable` or `error`.
    """

    call: Call
    assessment: Assessment
    asr_engine: str
    transcript_confidence: float
    overloaded: bool = False

    @property
    def alert(self) -> Alert | None:
        """The alert that this chunk raised."""
        return self.assessment.alert


class Pipeline:
    """Holds the few seconds of audio that carry over between chunks; the `Call` holds the rest.

    A new pipeline can take a call over, and loses only that overlap. For one thread at a time.
    """

    def __init__(self, models: Models) -> None:
        self._models = models
        self._decoder = ChunkDecoder()
        self._listener = VoiceListener(models.voice, models.patience_seconds)
        self._stream: Stream | None = None
        self._spoken: CallLanguage | None = None
        self._engine = "client"

    def feed(
        self, call: Call, chunk: Chunk, now: datetime, spoken: CallLanguage | None = None
    ) -> Update:
        """Analyse a chunk, in the call's language unless `spoken` differs. Raises `AudioError`."""
        heard: Heard | None
        if isinstance(chunk, str):
            seconds = len(chunk.split()) / _WORDS_PER_SECOND
            heard, engine = Heard(text=chunk, confidence=1.0), "client"
        else:
            if isinstance(chunk, Encoded):
                chunk = self._decoder.decode(chunk.read(), chunk.label)
            seconds = len(chunk) / SAMPLE_RATE
            heard = self._recognise(chunk, spoken or call.language)
            voice, has_speech = self._listener.hear(call.voice, chunk)
            if heard is None:
                heard = Heard(readable=not has_speech, failed=True)
            call, engine = replace(call, voice=voice), self._engine
            if has_speech:
                call = _count_voice(call)
        # A client may leave out the pauses, and pressure is judged by the time that really passed.
        elapsed = max(call.elapsed_seconds + seconds, (now - call.started_at).total_seconds())
        call = replace(
            call, chunks_processed=call.chunks_processed + 1, elapsed_seconds=round(elapsed, 3)
        )
        return replace(_judge(call, heard, engine, now), overloaded=self._models.is_overloaded())

    def finish(self, call: Call, now: datetime) -> tuple[Call, Update | None]:
        """End a call. Return it, and the update that its last words or its voice brought."""
        heard = self._guarded(self._stream.finish) if self._stream else Heard()
        voice, update = self._listener.finish(call.voice), None
        if heard.text or heard.failed or not heard.readable or voice != call.voice:
            heard = replace(heard, failed=heard.failed or self._engine in ("unavailable", "error"))
            update = _judge(replace(call, voice=voice), heard, self._engine, now)
            call = update.call
        # The last words were kept only to understand the next ones.
        return replace(call, has_ended=True, last_update=now, risk=RiskState()), update

    def _recognise(self, samples: Samples, spoken: CallLanguage) -> Heard | None:
        if (recogniser := self._models.recogniser()) is None:
            self._engine = "unavailable"
            return None
        before = Heard()
        if self._stream is None or spoken != self._spoken:
            before = self._guarded(self._stream.finish) if self._stream else before
            self._stream, self._spoken = recogniser.stream(Language[spoken.upper()]), spoken
        stream = self._stream
        heard = self._guarded(lambda: stream.feed(samples))
        self._engine = "error" if heard.failed else recogniser.engine
        return replace(
            heard,
            text=f"{before.text} {heard.text}".strip(),
            english=f"{before.english} {heard.english}".strip(),
        )

    def _guarded(self, listen: Callable[[], Heard]) -> Heard:
        try:
            return listen()
        except Exception:
            # The voice and the earlier words still count, and the next chunk starts afresh.
            logger.exception("speech recognition failed")
            self._stream = None
            return Heard(readable=False, failed=True)


def replay(
    models: Models, chunks: Iterable[Chunk], language: CallLanguage = "English"
) -> Iterator[Update]:
    """Run a recorded call as fast as it goes, on its own timeline. The last update has ended."""
    now = datetime.now(UTC)
    call = Call(session_id=str(uuid4()), owner="", language=language, started_at=now)
    pipeline, update = Pipeline(models), None
    for chunk in chunks:
        if update:
            yield update
        update = pipeline.feed(call, chunk, now)
        call = update.call
    if update:
        ended, last = pipeline.finish(call, now)
        if last:
            yield update
        yield replace(last or update, call=ended)


def _count_voice(call: Call) -> Call:
    verdict = call.voice.classification
    return replace(
        call,
        voice_ai_chunks=call.voice_ai_chunks + (verdict is Classification.AI_GENERATED),
        voice_human_chunks=call.voice_human_chunks + (verdict is Classification.HUMAN),
    )


def _judge(call: Call, heard: Heard, engine: str, now: datetime) -> Update:
    observation = Observation(
        language=call.language,
        text=heard.text,
        tentative=heard.tentative,
        english=heard.english,
        readable=heard.readable,
        model_failed=heard.failed or call.voice.failed,
        p_synthetic=call.voice.p_synthetic,
        elapsed_seconds=call.elapsed_seconds,
    )
    risk, assessment = assess(call.risk, observation)
    is_synthetic = call.voice.classification is Classification.AI_GENERATED
    call = replace(
        call,
        risk=risk,
        last_update=now,
        max_risk_score=max(call.max_risk_score, assessment.risk_score),
        max_cpi=max(call.max_cpi, assessment.cpi),
        final_call_label=assessment.call_label,
        max_voice_ai_confidence=max(
            call.max_voice_ai_confidence, call.voice.confidence if is_synthetic else 0.0
        ),
    )
    if alert := assessment.alert:
        seconds = call.elapsed_seconds
        raised = RaisedAlert(
            now, seconds, assessment.risk_score, assessment.risk_level, assessment.call_label, alert
        )
        call = replace(
            call,
            alerts=(*call.alerts, raised)[-MAX_ALERTS:],
            alerts_triggered=call.alerts_triggered + 1,
            first_alert_seconds=call.first_alert_seconds if call.alerts else seconds,
        )
    return Update(call, assessment, engine, round(heard.confidence, 2))
