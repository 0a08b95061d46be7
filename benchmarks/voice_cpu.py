"""CPU time to judge a 5 s MP3, against stock faster-whisper base transcribing it in the same run.

Run as `python -m benchmarks.voice_cpu --data FOLDER`. Both sides decode the file themselves and
use one thread. It fails unless the voice check costs at most a quarter.
"""

import argparse
import io
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path

from faster_whisper import WhisperModel

from scamshield.audio import SAMPLE_RATE, decode, find_speech
from scamshield.voice import VoiceModel, check_voice
from training.voice.clips import read_clips
from training.voice.codecs import Codec, encode

MAX_RATIO = 0.25
_SAMPLES = 5 * SAMPLE_RATE


def _recordings(folder: Path) -> Iterator[bytes]:
    """English with no pause in it, which is the most work for the detector."""
    for clip in read_clips(folder):
        if clip.language == "en" and not clip.synthetic:
            speech = find_speech(decode(clip.path.read_bytes())).samples
            if len(speech) >= _SAMPLES:
                yield encode(speech[:_SAMPLES], Codec("mp3", "libmp3lame", 44_100, 128_000))


def _cpu_seconds(work: Callable[[bytes], object], recording: bytes) -> float:
    start = time.process_time()
    work(recording)
    return time.process_time() - start


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="folder with manifest.jsonl")
    parser.add_argument("--whisper", default="base", help="or a folder with Whisper base converted")
    parser.add_argument("--clips", type=int, default=10)
    arguments = parser.parse_args()
    model = VoiceModel()
    if model.load(None) != "ready":
        sys.exit(model.failure)
    whisper = WhisperModel(arguments.whisper, device="cpu", compute_type="int8", cpu_threads=1)

    def transcribe(recording: bytes, **options: object) -> str:
        segments, _ = whisper.transcribe(io.BytesIO(recording), **options)
        return "".join(segment.text for segment in segments)

    jobs: dict[str, Callable[[bytes], object]] = {
        "Voice check": lambda recording: check_voice(decode(recording), model),
        "faster-whisper, its defaults": transcribe,
        "faster-whisper, language given, greedy": lambda r: transcribe(
            r, language="en", beam_size=1
        ),
    }
    warm_up, *recordings = islice(_recordings(arguments.data), arguments.clips + 1)
    print(f"Warm-up clip: {transcribe(warm_up)}\n")
    check_voice(decode(warm_up), model)
    rounds = [[_cpu_seconds(job, recording) for job in jobs.values()] for recording in recordings]
    ours, *theirs = medians = [statistics.median(column) for column in zip(*rounds, strict=True)]
    print("| Job | Median CPU seconds | Voice check as a share |\n|---|---|---|")
    for name, seconds in zip(jobs, medians, strict=True):
        print(f"| {name} | {seconds:.3f} | {ours / seconds:.0%} |")
    return 0 if ours <= MAX_RATIO * min(theirs) else 1


if __name__ == "__main__":
    sys.exit(main())
