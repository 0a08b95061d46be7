"""How many live calls a machine holds, and whether a long call costs more than a short one.

Run as `python -m benchmarks.call_load` on a quiet Linux machine with the models pulled. The speech
is the tuning scripts over a telephone line (the `train-voice` extra), or `--recording FILE`.
It fails if a target is missed.
"""

import argparse
import base64
import gc
import io
import json
import os
import re
import time
import wave
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

import httpx
import numpy as np
from websockets.sync.client import connect

from benchmarks.call_scripts import load, render
from benchmarks.speech_server import KEY, speech_server
from scamshield.audio import SAMPLE_RATE, Samples, decode
from scamshield.audio.asr import Options, Recogniser
from scamshield.audio.asr.local import LocalEngine
from scamshield.audio.asr.recogniser import chosen_profiles
from scamshield.audio.asr.types import Request, Transcript
from scamshield.calls.models import Models
from scamshield.calls.pipeline import Pipeline
from scamshield.calls.state import Call

CHUNK_SECONDS = 2
P95_LIMIT_SECONDS = 1.0
# What two runs of the same minute can differ by.
TIME_ALLOWANCE, MEMORY_ALLOWANCE = 1.15, 1.03

_LOAD_SECONDS = 90
_SPEECH_SECONDS = 120
_PASSAGE_SECONDS = 30


def _speech(recording: Path | None) -> Samples:
    """Return two minutes of one caller talking with hardly a pause, which is the worst case."""
    if recording:
        return np.resize(decode(recording.read_bytes()), _SPEECH_SECONDS * SAMPLE_RATE)
    parts: list[Samples] = []
    scripts = iter(load("dev", "en"))
    while sum(map(len, parts)) < _SPEECH_SECONDS * SAMPLE_RATE:
        parts.append(render(next(scripts)).samples)
    return np.concatenate(parts)[: _SPEECH_SECONDS * SAMPLE_RATE]


def _chunks(samples: Samples) -> list[Samples]:
    return np.split(samples, len(samples) // (CHUNK_SECONDS * SAMPLE_RATE))


def _message(samples: Samples) -> str:
    file = io.BytesIO()
    with wave.open(file, "wb") as writer:
        writer.setparams((1, 2, SAMPLE_RATE, 0, "NONE", ""))
        writer.writeframes((samples.clip(-1, 1) * 32767).astype("<i2").tobytes())
    content = base64.b64encode(file.getvalue()).decode()
    return json.dumps({"audioFormat": "wav", "audioBase64": content})


def _start(client: httpx.Client) -> str:
    response = client.post("/v1/session/start", json={"language": "English"})
    return str(response.raise_for_status().json()["session_id"])


def _warm_up(client: httpx.Client, messages: list[str]) -> None:
    """Wait for the models to load, and run each once."""
    url, deadline = f"/v1/session/{_start(client)}/chunk", time.monotonic() + _LOAD_SECONDS
    for message in messages:
        while "unavailable" in client.post(url, json=json.loads(message)).raise_for_status().text:
            if time.monotonic() > deadline:
                raise SystemExit("The recogniser did not load; run `scamshield models pull`.")
            time.sleep(1)


def _talk(url: str, messages: list[str], first_at: float) -> list[float]:
    """Return each update's delay from when its chunk was due, so that falling behind counts."""
    delays = []
    with connect(url, additional_headers={"x-api-key": KEY}, proxy=None) as stream:
        for index, message in enumerate(messages):
            due = first_at + index * CHUNK_SECONDS
            time.sleep(max(due - time.monotonic(), 0))
            stream.send(message)
            update = json.loads(stream.recv())
            delays.append(time.monotonic() - due)
            if update.get("language_analysis", {}).get("asr_engine") != "faster-whisper":
                raise SystemExit(f"A chunk was not recognised: {update}")
    return delays


def live_calls(speech: Samples, calls: int, seconds: int, together: bool) -> bool:
    """Stream calls in real time to a real server over WebSockets."""
    messages = [_message(chunk) for chunk in _chunks(speech)]
    count = seconds // CHUNK_SECONDS
    with speech_server() as (client, pid), ThreadPoolExecutor(calls) as pool:
        base = f"ws://127.0.0.1:{client.base_url.port}/v1/session"
        urls = [f"{base}/{_start(client)}/stream" for _ in range(calls)]
        _warm_up(client, messages[-3:])
        began, cpu_before = time.monotonic() + 0.5, _cpu_seconds(pid)
        talks = [
            pool.submit(
                _talk,
                url,
                [messages[(n * len(messages) // calls + i) % len(messages)] for i in range(count)],
                began + (0 if together else n * CHUNK_SECONDS / calls),
            )
            for n, url in enumerate(urls)
        ]
        delays = [delay for talk in talks for delay in talk.result()]
        cpu_seconds, memory_mb = _cpu_seconds(pid) - cpu_before, _memory_mb(pid)
    median, p95, worst = np.percentile(delays, [50, 95, 100])
    print(f"{calls} live calls of {seconds} s, {'in step' if together else 'evenly staggered'}:")
    print(f"  latency of {len(delays)} chunks: p50 {median:.2f}, p95 {p95:.2f}, max {worst:.2f} s")
    print(f"  server: {cpu_seconds / len(delays):.3f} CPU seconds a chunk, {memory_mb:.0f} MB")
    return _verdict(f"p95 under {P95_LIMIT_SECONDS:g} s", bool(p95 < P95_LIMIT_SECONDS))


class _RememberingEngine(LocalEngine):
    """Whisper, which may repeat its answer to an identical request instead of working it out."""

    def __init__(self) -> None:
        self.profiles = chosen_profiles(Options())
        super().__init__(self.profiles, None)
        self.may_repeat = False
        self._answers: dict[int, Transcript] = {}

    def transcribe(self, request: Request) -> Transcript:
        key = hash((request.samples.tobytes(), request.context, request.timed))
        if not (self.may_repeat and key in self._answers):
            self._answers[key] = super().transcribe(request)
        return self._answers[key]


class _RememberingModels(Models):
    def __init__(self) -> None:
        super().__init__()
        self.engine = _RememberingEngine()

    def recogniser(self) -> Recogniser:
        return Recogniser(self.engine, self.engine.profiles)


class _Minute(NamedTuple):
    cpu_seconds_a_chunk: float
    memory_mb: float
    state_bytes: int


def long_call(speech: Samples, minutes: int, unabridged: bool) -> bool:
    """Loop one passage through one pipeline, and compare the sixth minute with the last.

    Those two minutes run in full. In the others, unless `unabridged`, Whisper's answer to audio
    that it has already heard is reused; all that holds a call's state runs on every chunk.
    """
    passage = _chunks(speech[: (_PASSAGE_SECONDS - CHUNK_SECONDS) * SAMPLE_RATE])
    minute_of_chunks = [*passage, np.zeros_like(passage[0])] * (60 // _PASSAGE_SECONDS)
    models, now = _RememberingModels(), datetime.now(UTC)
    pipeline, measured = Pipeline(models), []
    stored = Call(session_id="long", owner="", language="English", started_at=now).to_json()
    for minute in range(1, minutes + 1):
        is_measured = minute in (6, minutes)
        models.engine.may_repeat = not (is_measured or unabridged)
        began = time.process_time()
        for chunk in minute_of_chunks:
            update = pipeline.feed(Call.from_json(stored), chunk, now)
            stored = update.call.to_json()
            if update.asr_engine != "faster-whisper" or update.call.voice.failed:
                raise SystemExit("A model failed.")
        if is_measured:
            cpu_seconds = (time.process_time() - began) / len(minute_of_chunks)
            gc.collect()
            measured.append(_Minute(cpu_seconds, _memory_mb(os.getpid()), len(stored)))
            print(
                f"Minute {minute} of one call: {cpu_seconds:.3f} CPU seconds a chunk, "
                f"{measured[-1].memory_mb:.0f} MB, {len(stored)} bytes of state "
                f"with {len(update.call.alerts)} alerts",
                flush=True,
            )
    early, late = measured
    time_ratio = late.cpu_seconds_a_chunk / early.cpu_seconds_a_chunk
    memory_ratio = late.memory_mb / early.memory_mb
    is_flat = time_ratio <= TIME_ALLOWANCE and memory_ratio <= MEMORY_ALLOWANCE
    return _verdict(f"no growth (time ×{time_ratio:.2f}, memory ×{memory_ratio:.3f})", is_flat)


def _verdict(target: str, is_met: bool) -> bool:
    print(f"  {target}: {'met' if is_met else 'MISSED'}", flush=True)
    return is_met


def _memory_mb(pid: int) -> float:
    status = Path(f"/proc/{pid}/status").read_text()
    return int(re.findall(r"VmRSS:\s*(\d+)", status)[0]) * 1024 / 1e6


def _cpu_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def main() -> None:
    """Run both parts, or one."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("live", "long"))
    parser.add_argument("--recording", type=Path, help="English speech to use")
    parser.add_argument("--calls", type=int, default=6)
    parser.add_argument("--seconds", type=int, default=50, help="of each live call")
    parser.add_argument("--together", action="store_true", help="send all calls' chunks at once")
    parser.add_argument("--minutes", type=int, default=60, help="of the long call; at least 7")
    parser.add_argument("--unabridged", action="store_true", help="run Whisper on every minute")
    options = parser.parse_args()
    if options.minutes < 7 or options.calls < 1 or options.seconds < CHUNK_SECONDS:
        parser.error("give at least 7 minutes, 1 call and 2 seconds")
    speech, results = _speech(options.recording), []
    print(f"{len(os.sched_getaffinity(0))} cores, load average {os.getloadavg()[0]:.1f}")
    if options.only != "long":
        results.append(live_calls(speech, options.calls, options.seconds, options.together))
    if options.only != "live":
        results.append(long_call(speech, options.minutes, options.unabridged))
    raise SystemExit(0 if all(results) else 1)


if __name__ == "__main__":
    main()
