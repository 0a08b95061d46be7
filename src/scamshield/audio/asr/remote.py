"""The engine that sends speech to an OpenAI-compatible transcription API."""

import io
import math
import time
import wave
from collections.abc import Callable, Mapping
from statistics import fmean

import httpx
from pydantic import BaseModel, FiniteFloat, ValidationError

from scamshield.audio.asr.languages import Profile
from scamshield.audio.asr.load import Meter
from scamshield.audio.asr.trust import is_invented, without_loops
from scamshield.audio.asr.types import RecognitionError, Request, Transcript
from scamshield.audio.types import SAMPLE_RATE, Samples
from scamshield.text import Language

_TIMEOUT_SECONDS = 6.0
_MAX_IN_FLIGHT = 32
_MAX_ANSWER_BYTES = 256 * 1024
_MAX_TEXT_CHARS = 2000
_REST_SECONDS, _MAX_REST_SECONDS = 5.0, 300.0
_WORTH_A_RETRY = (500, 502, 503, 504)


class _Word(BaseModel):
    start: FiniteFloat


class _Segment(BaseModel):
    avg_logprob: FiniteFloat | None = None
    no_speech_prob: FiniteFloat | None = None


class _Answer(BaseModel):
    text: str
    words: list[_Word] | None = None
    segments: list[_Segment] | None = None


class RemoteEngine:
    """Posts each window as a WAV made in memory. Safe to share between threads."""

    name = "openai-compatible"
    sends_audio_away = True
    # Providers limit requests by the minute and bill each as ten seconds or so.
    step_seconds = 3.5

    def __init__(
        self,
        base_url: str,
        api_key: str | None,
        profiles: Mapping[Language, Profile],
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        headers = {"Authorization": f"Bearer {api_key}"} if api_key else {}
        # Redirects stay off: the audio goes to the address that the operator set, or nowhere.
        self._client = httpx.Client(base_url=base_url, headers=headers, timeout=_TIMEOUT_SECONDS)
        self._profiles, self._clock = profiles, clock
        self._meter = Meter(_MAX_IN_FLIGHT, clock)
        self._plain_models: set[str] = set()
        self._resting_until, self._why, self._is_limited = -math.inf, "", False

    def transcribe(self, request: Request) -> Transcript:
        """Ask the API. After it failed, fail at once for a while, so that no call lags."""
        if self._clock() < self._resting_until:
            raise RecognitionError(self._why)
        model = self._profiles[request.language].model
        with self._meter.working():
            is_plain = request.translate or model in self._plain_models
            status, headers, body = self._post(request, is_plain)
            if status == 400 and not is_plain:
                # Some models give bare text only, and refuse a request for more.
                status, headers, body = self._post(request, is_plain=True)
                if status == 200:
                    self._plain_models.add(model)
            elif status in _WORTH_A_RETRY:
                status, headers, body = self._post(request, is_plain)
        if status == 200:
            return _read(body)
        # The body is left out, since it may quote the key or the prompt.
        why = f"the transcription API answered {status} for the model {model}"
        if status == 429:
            raise self._rest(why, _retry_after(headers), is_limited=True)
        # A refusal of one clip, or of translating, says nothing about the other calls.
        raise RecognitionError(why) if status == 400 or request.translate else self._rest(why)

    def load(self) -> float:
        """Full while the provider's rate limit holds, and otherwise by the requests in flight."""
        is_held = self._is_limited and self._clock() < self._resting_until
        return max(self._meter.read(), float(is_held))

    def _post(self, request: Request, is_plain: bool) -> tuple[int, httpx.Headers, bytes]:
        profile = self._profiles[request.language]
        form: dict[str, str | list[str]] = {"model": profile.model, "temperature": "0"}
        form["response_format"] = "json" if is_plain else "verbose_json"
        if not request.translate:
            form["language"] = profile.code
        if request.context:
            form["prompt"] = request.context
        if request.timed and not is_plain:
            form["timestamp_granularities[]"] = ["word", "segment"]
        path = "audio/translations" if request.translate else "audio/transcriptions"
        files = {"file": ("speech.wav", _wav(request.samples), "audio/wav")}
        deadline, body = self._clock() + _TIMEOUT_SECONDS, b""
        try:
            with self._client.stream("POST", path, data=form, files=files) as response:
                for part in response.iter_bytes():
                    body += part
                    if len(body) > _MAX_ANSWER_BYTES or self._clock() > deadline:
                        raise self._rest("the transcription API's answer did not end")
        except httpx.HTTPError as error:
            raise self._rest(f"the transcription API failed: {type(error).__name__}") from None
        return response.status_code, response.headers, body

    def _rest(
        self, why: str, seconds: float = _REST_SECONDS, is_limited: bool = False
    ) -> RecognitionError:
        self._resting_until, self._why, self._is_limited = self._clock() + seconds, why, is_limited
        return RecognitionError(why)


def _retry_after(headers: httpx.Headers) -> float:
    try:
        seconds = float(headers.get("retry-after", ""))
    except ValueError:
        return _REST_SECONDS
    return min(seconds, _MAX_REST_SECONDS) if seconds >= 0 else _REST_SECONDS


def _read(body: bytes) -> Transcript:
    try:
        answer = _Answer.model_validate_json(body)
    except ValidationError:
        raise RecognitionError("the transcription API's answer is not a transcript") from None
    segments = answer.segments or []
    scores = [min(part.avg_logprob, 0) for part in segments if part.avg_logprob is not None]
    confidence = math.exp(fmean(scores)) if scores else None
    no_speech = min((part.no_speech_prob or 0 for part in segments), default=0)
    if confidence is not None and is_invented(confidence, no_speech):
        return Transcript()
    words = tuple(without_loops(answer.text[:_MAX_TEXT_CHARS], ran_on=False).split())
    # Timed words come without punctuation, so only their times are used.
    starts = tuple(int(min(max(word.start, 0), 60) * SAMPLE_RATE) for word in answer.words or ())
    return Transcript(words, starts if len(starts) == len(words) else (), confidence)


def _wav(samples: Samples) -> bytes:
    buffer = io.BytesIO()
    with wave.open(buffer, "wb") as file:
        file.setparams((1, 2, SAMPLE_RATE, len(samples), "NONE", ""))
        file.writeframes((samples * 32767).astype("<i2").tobytes())
    return buffer.getvalue()
