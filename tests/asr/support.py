"""A toy language of tones, in which a test knows exactly what each stretch of audio says."""

import itertools

import numpy as np

from scamshield.audio import SAMPLE_RATE, Samples, Speech
from scamshield.audio.asr.types import RecognitionError, Request, Transcript

WORD_SAMPLES, GAP_SAMPLES = 4800, 960


def silence(seconds: float) -> Samples:
    return np.zeros(int(seconds * SAMPLE_RATE), np.float32)


def say(numbers: range) -> Samples:
    """Each word is a buzz whose height is its number."""
    buzz = np.resize(np.array([1, -1], np.float32), WORD_SAMPLES)
    return np.concatenate([np.pad(buzz * (n + 1) / 1000, (0, GAP_SAMPLES)) for n in numbers])


def words(numbers: range) -> list[str]:
    return [f"word{number}" for number in numbers]


def _runs(samples: Samples) -> list[tuple[int, int]]:
    edges = np.flatnonzero(np.diff(np.pad(samples != 0, 1))).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def find_buzz(samples: Samples) -> Speech:
    runs = _runs(samples)
    breaks = [(a[1], b[0]) for a, b in itertools.pairwise(runs) if b[0] - a[1] > 5000]
    edges = [runs[0][0], *itertools.chain(*breaks), runs[-1][1]] if runs else []
    return Speech(samples, tuple(zip(edges[::2], edges[1::2], strict=True)))


class BuzzEngine:
    """Reads the toy language. Like Whisper, it mishears a word that is cut off."""

    name, sends_audio_away, step_seconds = "buzz", False, 1.5

    def __init__(self) -> None:
        self.requests: list[Request] = []
        self.confidence, self.fullness = 0.9, 0.0
        self.gives_times, self.is_broken = True, False

    def transcribe(self, request: Request) -> Transcript:
        self.requests.append(request)
        if self.is_broken:
            raise RecognitionError("broken")
        runs, stem = _runs(request.samples), "english" if request.translate else "word"
        said = tuple(
            f"{stem}{round(abs(request.samples[a]) * 1000) - 1}" if b - a == WORD_SAMPLES else "um"
            for a, b in runs
        )
        # Whisper's times are early: a word takes in the gap before it.
        starts = tuple(max(a - GAP_SAMPLES, 0) for a, _ in runs)
        return Transcript(
            said, starts if request.timed and self.gives_times else (), self.confidence
        )

    def load(self) -> float:
        return self.fullness


def hear(stream, samples: Samples, chunk_seconds: float = 2) -> list:
    size = int(chunk_seconds * SAMPLE_RATE)
    return [
        *(stream.feed(samples[at : at + size]) for at in range(0, len(samples), size)),
        stream.finish(),
    ]


def settled(heard: list) -> list[str]:
    return " ".join(part.text for part in heard).split()
