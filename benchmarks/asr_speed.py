"""CPU and word error of live English recognition, against stock faster-whisper in the same run.

python -m benchmarks.asr_speed FOLDER [--clips 24] [--scripts 3] [--stock-every 1]
"""

import argparse
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import TypeVar

from faster_whisper import WhisperModel

from benchmarks.asr_data import (
    CHUNK_SAMPLES,
    Recording,
    chunks,
    hear,
    joined,
    read_clips,
    word_error,
)
from benchmarks.call_scripts.scripts import load
from benchmarks.call_scripts.speech import render
from scamshield.audio import Samples
from scamshield.audio.asr import Options, Recogniser, load_recogniser
from scamshield.audio.asr.conversion import converted
from scamshield.text import Language

_Result = TypeVar("_Result")

_MODEL = "openai/whisper-base"
# The window sizes were chosen on the clips before these.
_FIRST_CLIP = 12
_CALLS_A_CORE, _CHUNKS_A_CALL = 3, 8


def _timed(work: Callable[[], _Result]) -> tuple[_Result, float]:
    started = time.process_time()
    return work(), time.process_time() - started


def _stock(model: WhisperModel, samples: Samples) -> str:
    """Every option is left at its default, but for the language, which spares it a guess."""
    return " ".join(segment.text for segment in model.transcribe(samples, language="en")[0])


def _compare(
    name: str, calls: list[Recording], ours: Recogniser, stock: WhisperModel, every: int
) -> None:
    costs: list[float] = []
    live, paired, unreadable = [], [], 0
    for call in calls:
        stream, words = ours.stream(Language.ENGLISH), []
        for chunk in chunks(call.samples):
            heard, cost = _timed(partial(stream.feed, chunk))
            words.append(heard.text)
            unreadable += not heard.readable
            # Turn about, so that both meet the same load from whatever else the machine runs.
            if len(costs) % every == 0:
                paired.append(_timed(partial(_stock, stock, chunk))[1])
            costs.append(cost)
        heard, cost = _timed(stream.finish)
        costs[-1] += cost
        live.append(" ".join([*words, heard.text]))
    said, whole = [call.text for call in calls], [_stock(stock, call.samples) for call in calls]
    mean, stock_mean = sum(costs) / len(costs), sum(paired) / len(paired)
    print(f"{name}: {len(costs)} chunks, {sum(len(text.split()) for text in said)} words")
    print(f"  CPU s a chunk: live {mean:.3f}, stock {stock_mean:.3f} (on {len(paired)} of them)")
    print(f"  ratio {mean / stock_mean:.3f}; slowest live chunk {max(costs):.2f} CPU s")
    print(f"  chunks marked unreadable: {unreadable}")
    print(f"  word error: live {word_error(said, live):.1%}, whole {word_error(said, whole):.1%}")


def _batching(speech: Samples, ours: Recogniser) -> None:
    size = _CHUNKS_A_CALL * CHUNK_SAMPLES
    calls = [speech[index * size :][:size] for index in range(_CALLS_A_CORE)]
    for at_once in (1, _CALLS_A_CORE):
        started = time.process_time()
        with ThreadPoolExecutor(at_once) as pool:
            list(pool.map(lambda call: hear(ours.stream(Language.ENGLISH), call), calls))
        cost = (time.process_time() - started) / (_CALLS_A_CORE * _CHUNKS_A_CALL)
        print(f"{at_once} at once on one core: {cost:.3f} CPU s a chunk")


def main() -> None:
    """Measure on read speech and on call scripts spoken over a telephone line."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="clips with a manifest.jsonl")
    parser.add_argument("--clips", type=int, default=24, help="how many human clips to join")
    parser.add_argument("--scripts", type=int, default=3, help="how many call scripts to speak")
    parser.add_argument("--stock-every", type=int, default=1, help="time stock on every nth chunk")
    arguments = parser.parse_args()
    ours = load_recogniser(Options(model=_MODEL, threads=1))
    stock = WhisperModel(str(converted(_MODEL)), compute_type="int8", cpu_threads=1)
    part = slice(_FIRST_CLIP, _FIRST_CLIP + arguments.clips)
    read = joined(read_clips(arguments.folder, "en", "human", part))
    _compare("Human, read aloud", [read], ours, stock, arguments.stock_every)
    scripts = load("dev", "en")[: arguments.scripts]
    if calls := [Recording(render(s).samples, " ".join(s.sentences)) for s in scripts]:
        _compare("Call scripts, 8 kHz line", calls, ours, stock, arguments.stock_every)
    _batching(read.samples, ours)


if __name__ == "__main__":
    main()
