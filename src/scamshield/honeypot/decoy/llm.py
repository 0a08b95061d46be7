"""A client for any OpenAI-compatible chat API, with a deadline on the whole call."""

import asyncio
import json
import logging
import math
import time
from concurrent.futures import Future, wait
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from email.utils import parsedate_to_datetime
from typing import Any

import httpx
from anyio.from_thread import start_blocking_portal

from scamshield.honeypot.decoy import llm_gate
from scamshield.settings import Settings

logger = logging.getLogger(__name__)

_GROQ_URL = "https://api.groq.com/openai/v1"
# A reasoning model thinks within this limit too, and says nothing if it runs out.
_MAX_TOKENS = 500
_USUAL_REPLY_TOKENS = 120
_BYTES_PER_TOKEN = 4
_MAX_RESPONSE_BYTES = 1 << 18
_DEAD_MODEL_CODES = ("model_decommissioned", "model_not_found")
_REFUSED_KEY_PAUSE_SECONDS = 300.0
_LONGEST_PAUSE_SECONDS = 86_400.0
_CHECK_EVERY_SECONDS = 15.0
_CHECK_TIMEOUT_SECONDS = 5.0
# The health route has 100 ms. A slower check is reported by the next request.
_CHECK_WAIT_SECONDS = 0.06


@dataclass(frozen=True, slots=True)
class LlmHealth:
    """Whether the LLM is known to work. Before its first check there is no problem either."""

    online: bool
    problem: str


class _CallError(Exception):
    """A failed call. Its message is ours, never the server's, which may quote the prompt."""

    def __init__(self, problem: str, pause_seconds: float = 0.0) -> None:
        super().__init__(problem)
        self.pause_seconds = pause_seconds


class Llm:
    """The configured LLM. Safe to share between threads; close it when done."""

    def __init__(self, settings: Settings) -> None:
        self.model = settings.llm_model
        self.has_fallback = settings.llm_fallback
        self._deadline_seconds = settings.llm_deadline_seconds
        self._gate = llm_gate.Gate(settings.llm_tokens_per_minute, settings.llm_tokens_per_day)
        url = httpx.URL(str(settings.llm_base_url or _GROQ_URL))
        is_groq = url.host == httpx.URL(_GROQ_URL).host
        # Groq's key must not be shown to some other server.
        key = settings.llm_api_key or (settings.groq_api_key if is_groq else None)
        self._reasoning: dict[str, Any] = {"reasoning_effort": "low"}
        if is_groq:
            self._reasoning["include_reasoning"] = False
        self._client = httpx.AsyncClient(
            base_url=url,
            headers={"Authorization": f"Bearer {key.get_secret_value()}"} if key else {},
            timeout=None,
            trust_env=url.scheme == "https",  # A proxy is for the way out, not for a local model.
        )
        # httpx times each read alone. Only a task that can be cancelled has a real deadline.
        self._resources = ExitStack()
        self._portal = self._resources.enter_context(start_blocking_portal())
        self._resources.callback(self._portal.call, self._client.aclose)
        self._unreachable: str | None = None
        self._checked_at = 0.0
        self._check = self._start_check()

    def complete(self, messages: list[dict[str, str]]) -> str:
        """Return the model's text, empty if it gave none. Raises `DecoyUnavailableError`."""
        size = sum(len(message["content"].encode()) for message in messages)
        estimate = size // _BYTES_PER_TOKEN + _USUAL_REPLY_TOKENS
        with self._gate.admit(estimate):
            try:
                text, tokens = self._portal.call(self._complete, messages)
            except _CallError as error:
                logger.warning("llm call failed", extra={"reason": str(error)})
                self._gate.failed(str(error), error.pause_seconds)
                raise self._gate.refusal() from None
            self._gate.succeeded()
        self._gate.charge(tokens - estimate)
        self._unreachable = ""
        return text

    def health(self) -> LlmHealth:
        """Report on recent calls and on a connection check, which spends no tokens."""
        if self._check.done() and llm_gate.now() - self._checked_at >= _CHECK_EVERY_SECONDS:
            self._check = self._start_check()
        wait([self._check], _CHECK_WAIT_SECONDS)
        problem = self._gate.problem or self._unreachable or ""
        return LlmHealth(not problem and self._unreachable is not None, problem)

    def close(self) -> None:
        """Close the connections and stop the thread that serves them."""
        self._check.cancel()
        self._resources.close()

    def _start_check(self) -> Future[None]:
        self._checked_at = llm_gate.now()
        return self._portal.start_task_soon(self._check_connection)

    async def _check_connection(self) -> None:
        earlier = "" if self._gate.is_shut else self._gate.problem
        try:
            async with asyncio.timeout(_CHECK_TIMEOUT_SECONDS):
                status = (await self._send("GET", "models"))[0].status_code
        except (TimeoutError, _CallError):
            self._unreachable = "unreachable"
            return
        # Not every server lists its models, so a 404 or 501 still shows that it is there.
        is_bad = status in (401, 403, 500, 502, 503, 504)
        self._unreachable = f"HTTP {status}" if is_bad else ""
        if not is_bad and earlier and not self._gate.is_shut:
            self._gate.problem = ""

    async def _complete(self, messages: list[dict[str, str]]) -> tuple[str, int]:
        request = {"model": self.model, "messages": messages, "max_tokens": _MAX_TOKENS}
        try:
            async with asyncio.timeout(self._deadline_seconds):
                extras = self._reasoning
                response, body = await self._send("POST", "chat/completions", request | extras)
                if extras and response.status_code == 400 and _refuses_reasoning(body):
                    self._reasoning = {}
                    response, body = await self._send("POST", "chat/completions", request)
        except TimeoutError:
            raise _CallError("no answer within the deadline") from None
        if response.status_code != 200:
            raise self._error(response, body)
        return _content(body)

    async def _send(self, method: str, path: str, body: Any = None) -> tuple[httpx.Response, Any]:
        received = bytearray()
        try:
            async with self._client.stream(method, path, json=body) as response:
                async for chunk in response.aiter_bytes():
                    received += chunk
                    if len(received) > _MAX_RESPONSE_BYTES:
                        break
        except httpx.HTTPError:
            raise _CallError("unreachable") from None
        try:
            return response, json.loads(received)
        except (ValueError, RecursionError):
            return response, None

    def _error(self, response: httpx.Response, body: Any) -> _CallError:
        status = response.status_code
        if status in (400, 404) and (code := _error_field(body, "code")) in _DEAD_MODEL_CODES:
            return _CallError(f"model {self.model} is not available ({code})", math.inf)
        if status in (401, 403):
            return _CallError(f"the key was refused (HTTP {status})", _REFUSED_KEY_PAUSE_SECONDS)
        pause = _retry_after_seconds(response.headers.get("retry-after", ""))
        return _CallError(f"HTTP {status}", pause or (status == 429) * llm_gate.OPEN_SECONDS)


def open_llm(settings: Settings) -> Llm | None:
    """Return the LLM that the settings name, if they name one."""
    is_set = settings.llm_base_url or settings.llm_api_key or settings.groq_api_key
    return Llm(settings) if is_set else None


def _content(body: Any) -> tuple[str, int]:
    match body:
        case {"choices": [{"message": dict(message)} as choice, *_]}:
            text = message.get("content")
            is_whole = isinstance(text, str) and choice.get("finish_reason") != "length"
            usage = body.get("usage")
            tokens = usage.get("total_tokens") if isinstance(usage, dict) else 0
            return str(text) if is_whole else "", tokens if isinstance(tokens, int) else 0
    raise _CallError("the answer is not a chat completion")


def _error_field(body: Any, name: str) -> str:
    error = body.get("error", body) if isinstance(body, dict) else None
    return str(error.get(name, "")) if isinstance(error, dict) else ""


def _refuses_reasoning(body: Any) -> bool:
    message = _error_field(body, "message").lower()
    return "reasoning" in message or "thinking" in message


def _retry_after_seconds(header: str) -> float:
    """Read seconds or an HTTP date; zero if it is neither."""
    seconds = 0.0
    try:
        seconds = float(header)
    except ValueError:
        with suppress(ValueError, OverflowError):
            seconds = parsedate_to_datetime(header).timestamp() - time.time()
    return min(seconds, _LONGEST_PAUSE_SECONDS) if seconds > 0 else 0.0
