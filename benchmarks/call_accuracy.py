"""How often, and how soon, a fraud call reaches HIGH, and how often an honest one does.

Run as `python -m benchmarks.call_accuracy --data FOLDER`. It fails unless every target is met.
What the recogniser and the voice detector make of each recording is kept in the user's cache
folder, so that a change to risk alone is quick to measure; `--fresh` listens again.
"""

import argparse
import hashlib
import json
import math
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cache
from pathlib import Path
from statistics import median
from typing import Any

from platformdirs import user_cache_path

from benchmarks.call_scripts import LANGUAGES, SETS, Script, load, render
from scamshield.audio import SAMPLE_RATE, Samples, decode
from scamshield.audio.asr import Options, Recogniser, load_recogniser
from scamshield.calls.risk import Observation, RiskLevel, RiskState, assess
from scamshield.calls.voice import VoiceListener, VoiceState
from scamshield.detection import model_name
from scamshield.text import Language
from scamshield.voice import VoiceModel

PARTS = ("text", "transcripts", "spoken", "recorded")
CHUNK_SECONDS = 2
WORDS_PER_SECOND = 2.5
# The least share of frauds that reach HIGH, and the greatest share of honest calls.
SCRIPT_TARGET = (0.9, 0.05)
RECORDED_TARGET = (0.8, 0.07)
MAX_MEDIAN_DELAY_SECONDS = 3
_DIALOGUES_IN_A_LONG_CALL = 25
_LONG_CALLS = 2
_PUNCTUATION = re.compile(r"[.,!?;:।]")


@dataclass(frozen=True)
class Call:
    """A call as the risk engine meets it, and when its first dangerous request ends."""

    name: str
    is_fraud: bool
    chunks: Sequence[Observation]
    request_seconds: float | None = None


@dataclass(frozen=True)
class Outcome:
    """When a call was first warned of at HIGH or above, and whether it was at any level."""

    call: Call
    high_seconds: float | None
    alerts: int
    peak: int


def replay(call: Call) -> Outcome:
    """Assess a call from its first chunk to its last."""
    state, high_seconds, alerts, peak = RiskState(), None, 0, 0
    for chunk in call.chunks:
        state, now = assess(state, chunk)
        alerts += now.alert is not None
        peak = max(peak, now.risk_score)
        if high_seconds is None and now.risk_level in (RiskLevel.HIGH, RiskLevel.CRITICAL):
            high_seconds = chunk.elapsed_seconds
    return Outcome(call, high_seconds, alerts, peak)


def typed(pieces: Iterable[str], language: str) -> list[Observation]:
    """Send each piece as a text chunk, at the moment when a speaker would finish it."""
    chunks, seconds = [], 0.0
    for piece in pieces:
        seconds += len(piece.split()) / WORDS_PER_SECOND
        chunks.append(Observation(language=language, text=piece, elapsed_seconds=seconds))
    return chunks


def fragments(text: str) -> list[str]:
    """Cut text as a recogniser might: a few words at a time, with no punctuation or capitals."""
    words = _PUNCTUATION.sub(" ", text).lower().split()
    size = round(CHUNK_SECONDS * WORDS_PER_SECOND)
    return [" ".join(words[at : at + size]) for at in range(0, len(words), size)]


def script_as_text(script: Script, *, in_fragments: bool = False) -> Call:
    """Return a script as text chunks."""
    pieces = fragments(" ".join(script.sentences)) if in_fragments else script.sentences
    request = None
    if script.first_request is not None:
        request = len(" ".join(script.sentences[: script.first_request + 1]).split())
    seconds = request and request / WORDS_PER_SECOND
    return Call(script.id, script.label == "fraud", typed(pieces, script.language), seconds)


def script_as_speech(script: Script, fresh: bool) -> Call:
    """Return a script as heard after a text-to-speech voice and a telephone line."""
    spoken = render(script)
    first = script.first_request
    request = None if first is None else spoken.sentence_end_seconds[first]
    return Call(script.id, script.label == "fraud", heard(spoken.samples, "en", fresh), request)


def heard(samples: Samples, language: str, fresh: bool) -> list[Observation]:
    """Return what the live pipeline's models observe in each chunk of a recording."""
    key = hashlib.sha256(samples.tobytes() + language.encode()).hexdigest()[:20]
    path = user_cache_path("scamshield", appauthor=False) / "call_accuracy" / f"{key}.json"
    if fresh or not path.exists():
        rows = [asdict(chunk) for chunk in _listen(samples, language)]
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_suffix(".draft")
        draft.write_text(json.dumps(rows), encoding="utf-8")
        draft.replace(path)
    return [Observation(**row) for row in json.loads(path.read_text(encoding="utf-8"))]


@cache
def _models() -> tuple[Recogniser, VoiceModel]:
    return load_recogniser(Options(threads=1)), VoiceModel()


def _listen(samples: Samples, language: str) -> Iterator[Observation]:
    recogniser, voice_model = _models()
    stream = recogniser.stream(Language(language))
    listener, voice = VoiceListener(voice_model, None), VoiceState()
    size = CHUNK_SECONDS * SAMPLE_RATE
    for start in range(0, len(samples) + size, size):
        chunk = samples[start : start + size]
        if len(chunk):
            words, voice = stream.feed(chunk), listener.hear(voice, chunk)[0]
        else:
            words, voice = stream.finish(), listener.finish(voice)
        yield Observation(
            language=language,
            text=words.text,
            tentative=words.tentative,
            english=words.english,
            readable=words.readable,
            model_failed=words.failed or voice.failed,
            p_synthetic=voice.p_synthetic,
            elapsed_seconds=min(start + size, len(samples)) / SAMPLE_RATE,
        )


def _rows(path: Path) -> list[dict[str, Any]]:
    return [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()]


def transcripts(data: Path) -> Iterator[tuple[str, list[Call]]]:
    """Yield the public robocalls and dialogues, both sides of each, as unpunctuated fragments."""
    robocalls = _rows(data / "text" / "ftc_robocalls.jsonl")
    for label in ("scam", "spam_or_scam"):
        texts = [row["text"] for row in robocalls if row["label"] == label]
        yield f"Robocalls, {label}", _calls(label, texts, "en", is_fraud=True)
    for source, language in (("conv_star", "en"), ("conv_hinglish", "hi")):
        rows = _rows(data / "text" / f"{source}.jsonl")
        texts = [" ".join(turn["text"] for turn in row["turns"]) for row in rows]
        # The role-played bank agent asks for a PIN, which is exactly what must raise an alert.
        with_pin = [text for text in texts if re.search(r"\bpin\b", text, re.IGNORECASE)]
        others = [text for text in texts if text not in with_pin]
        size = _DIALOGUES_IN_A_LONG_CALL
        joined = [" ".join(others[at * size : (at + 1) * size]) for at in range(_LONG_CALLS)]
        for title, group in (("", others), (", PIN asked", with_pin), (f", {size} joined", joined)):
            if group:
                yield source + title, _calls(source, group, language, is_fraud=False)


def _calls(name: str, texts: list[str], language: str, *, is_fraud: bool) -> list[Call]:
    return [
        Call(f"{name}-{number}", is_fraud, typed(fragments(text), language))
        for number, text in enumerate(texts)
    ]


def recorded(data: Path, languages: Sequence[str], fresh: bool) -> list[Call]:
    """Return the recordings that the audio manifest marks as calls."""
    return [
        Call(
            row["file"],
            row["call"] == "fraud",
            heard(decode((data / "audio" / row["file"]).read_bytes()), row["lang"], fresh),
        )
        for row in _rows(data / "audio" / "manifest.jsonl")
        if row.get("call") and row["lang"] in languages
    ]


def report(title: str, calls: Iterable[Call], target: tuple[float, float] | None = None) -> bool:
    """Print one row of the table, and return whether it meets its target."""
    outcomes = [replay(call) for call in calls]
    frauds = [outcome for outcome in outcomes if outcome.call.is_fraud]
    honest = [outcome for outcome in outcomes if not outcome.call.is_fraud]
    caught, accused = (sum(o.high_seconds is not None for o in each) for each in (frauds, honest))
    # A fraud that is never caught counts as an endless delay.
    delays = [
        (math.inf if outcome.high_seconds is None else outcome.high_seconds) - request
        for outcome in frauds
        if (request := outcome.call.request_seconds) is not None
    ]
    met = target is None or (
        caught >= target[0] * len(frauds)
        and accused <= target[1] * len(honest)
        and (not delays or median(delays) <= MAX_MEDIAN_DELAY_SECONDS)
    )
    cells = (
        title,
        _share(caught, len(frauds)),
        _share(accused, len(honest)),
        _share(sum(outcome.alerts > 0 for outcome in honest), len(honest)),
        f"{median(delays):+.1f} s" if delays else "",
        "" if target is None else "met" if met else "missed",
    )
    print(f"| {' | '.join(cells)} |", flush=True)
    return met


def _share(count: int, total: int) -> str:
    return f"{count}/{total} ({count / total:.0%})" if total else ""


def _without_voice(call: Call) -> Call:
    return replace(call, chunks=[replace(chunk, p_synthetic=None) for chunk in call.chunks])


def _run(part: str, arguments: argparse.Namespace) -> Iterator[bool]:
    limit = arguments.limit
    english = load(arguments.set, "en")[:limit]
    if part == "text":
        for language in LANGUAGES:
            calls = map(script_as_text, load(arguments.set, language)[:limit])
            target = SCRIPT_TARGET if language == "en" else None
            yield report(f"Scripts as text, {language}", calls, target)
        cut = (script_as_text(script, in_fragments=True) for script in english)
        yield report("Scripts as unpunctuated fragments, en", cut)
    elif part == "spoken":
        spoken = [script_as_speech(script, arguments.fresh) for script in english]
        yield report("Scripts spoken, en", spoken, SCRIPT_TARGET)
        yield report("Scripts spoken, en, voice ignored", map(_without_voice, spoken))
    elif part == "transcripts":
        for title, group in transcripts(arguments.data):
            yield report(title, group[:limit])
    else:
        recordings = recorded(arguments.data, arguments.recorded_in, arguments.fresh)
        yield report("Recorded calls", recordings, RECORDED_TARGET)
        whole = [call for call in recordings if call.chunks[-1].elapsed_seconds >= 30]
        yield report("Recorded calls of 30 s or more", whole)


def main() -> int:
    """Print the table of results."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="the folder that holds text/ and audio/")
    parser.add_argument("--set", choices=SETS, default="test", help="which scripts to use")
    parser.add_argument("--parts", choices=PARTS, nargs="+", default=PARTS)
    parser.add_argument(
        "--limit", type=int, help="use only the first scripts or transcripts of a row"
    )
    parser.add_argument("--recorded-in", choices=LANGUAGES, nargs="+", default=LANGUAGES)
    parser.add_argument("--fresh", action="store_true", help="ignore cached transcripts")
    arguments = parser.parse_args()
    if arguments.data is None and {"transcripts", "recorded"} & set(arguments.parts):
        parser.error("the parts transcripts and recorded need --data")
    print(f"Text model {model_name()}, {arguments.set} scripts\n")
    print("| Calls | Frauds at HIGH | Honest at HIGH | Honest alerted | Median delay | Target |")
    print("|---|--:|--:|--:|--:|---|")
    results = [met for part in arguments.parts for met in _run(part, arguments)]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
