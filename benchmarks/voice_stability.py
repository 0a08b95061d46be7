"""How often re-encoding, gain or added silence changes the voice verdict.

Run as `python -m benchmarks.voice_stability --data FOLDER`, on a sample of the clips that were not
trained on. A move into or out of `UNCERTAIN` counts as a change. It fails above the limit.
"""

import argparse
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np

from benchmarks.voice_accuracy import loaded_model
from scamshield.audio import SAMPLE_RATE, Samples, decode
from scamshield.voice import Classification, check_voice
from training.voice.clips import Clip, read_clips, seeded
from training.voice.codecs import Codec, encode

MAX_CHANGED = 0.05

_WAV = Codec("wav", "pcm_s16le", SAMPLE_RATE)
_ALTERATIONS: dict[str, Callable[[Samples], bytes]] = {
    "MP3, 128 kbit/s": lambda s: encode(s, Codec("mp3", "libmp3lame", 44_100, 128_000)),
    "MP3, 48 kbit/s": lambda s: encode(s, Codec("mp3", "libmp3lame", 24_000, 48_000)),
    "AAC, 64 kbit/s": lambda s: encode(s, Codec("adts", "aac", 44_100, 64_000)),
    "Opus, 24 kbit/s": lambda s: encode(s, Codec("ogg", "libopus", 48_000, 24_000)),
    "20 dB quieter": lambda s: encode(s / np.float32(10), _WAV),
    "Raised to full scale": lambda s: encode(s / abs(s).max(), _WAV),
    "1.3 s of silence at each end": lambda s: encode(np.pad(s, int(1.3 * SAMPLE_RATE)), _WAV),
}


def _verdicts(clip: Clip) -> list[Classification]:
    """The verdict on the clip itself, then on each altered copy."""
    samples = decode(clip.path.read_bytes())
    copies = [samples, *(decode(alter(samples)) for alter in _ALTERATIONS.values())]
    return [check_voice(copy, loaded_model()).classification for copy in copies]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="folder with manifest.jsonl")
    parser.add_argument("--clips", type=int, default=150, help="size of the sample")
    parser.add_argument("--jobs", type=int, default=1, help="processes to use")
    arguments = parser.parse_args()
    clips = [clip for clip in read_clips(arguments.data) if not clip.train_ok]
    sample = [clips[i] for i in seeded("stability").permutation(len(clips))[: arguments.clips]]
    with ProcessPoolExecutor(arguments.jobs, get_context("spawn")) as pool:
        verdicts = np.array(list(pool.map(_verdicts, sample)))
    changed = verdicts[:, 1:] != verdicts[:, :1]
    decided = verdicts != Classification.UNCERTAIN.value
    reversed_ = changed & decided[:, 1:] & decided[:, :1]
    print(f"| Alteration ({len(sample)} clips) | Verdict changed | Human to AI, or back |")
    print("|---|---|---|")
    for column, name in enumerate(_ALTERATIONS):
        print(f"| {name} | {changed[:, column].mean():.1%} | {reversed_[:, column].mean():.1%} |")
    print(f"| All | {changed.mean():.1%} | {reversed_.mean():.1%} |")
    worst = changed.mean(axis=0).max()
    print(f"\nWorst: {worst:.1%} against {MAX_CHANGED:.0%}")
    return 0 if worst <= MAX_CHANGED else 1


if __name__ == "__main__":
    sys.exit(main())
