"""Transcribed speech for the recognition benchmarks, and the error rates that they report."""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import jiwer
import numpy as np
from anyascii import anyascii
from whisper_normalizer.english import EnglishTextNormalizer

from scamshield.audio import SAMPLE_RATE, Samples, decode
from scamshield.audio.asr import Heard, Stream

CHUNK_SAMPLES = 2 * SAMPLE_RATE


@dataclass(frozen=True, slots=True)
class Recording:
    """Speech and what was said in it."""

    samples: Samples
    text: str

    @property
    def seconds(self) -> float:
        """Its length."""
        return len(self.samples) / SAMPLE_RATE


def read_clips(folder: Path, language: str, voice: str, part: slice) -> list[Recording]:
    """Read transcribed clips named in `manifest.jsonl`, in the order of their hashed names."""
    lines = (folder / "manifest.jsonl").read_text(encoding="utf-8").splitlines()
    rows = [
        row
        for row in map(json.loads, lines)
        if row["transcript"] and (row["lang"], row["voice"]) == (language, voice)
        # This system voice cannot pronounce the Indian languages.
        if row["generator"] != "pyttsx3"
    ]
    return [
        Recording(decode((folder / row["file"]).read_bytes()), row["transcript"])
        for row in sorted(rows, key=lambda row: row["file"])[part]
    ]


def joined(clips: Sequence[Recording]) -> Recording:
    """Run clips together with no added pause, so that chunks fall anywhere in a word."""
    return Recording(np.concatenate([c.samples for c in clips]), " ".join(c.text for c in clips))


def chunks(samples: Samples) -> Iterator[Samples]:
    """Cut audio as a client does, every two seconds."""
    for start in range(0, len(samples), CHUNK_SAMPLES):
        yield samples[start : start + CHUNK_SAMPLES]


def hear(stream: Stream, samples: Samples) -> list[Heard]:
    """Feed a whole recording in chunks."""
    return [*(stream.feed(chunk) for chunk in chunks(samples)), stream.finish()]


def word_error(said: Sequence[str], heard: Sequence[str]) -> float:
    """English word error rate, after Whisper's own normalising of spellings and numbers."""
    normalise = _english_normaliser()
    return float(jiwer.wer([normalise(t) for t in said], [normalise(t) for t in heard]))


def character_error(said: Sequence[str], heard: Sequence[str]) -> float:
    """Character error rate in Latin letters, so that the right sounds count in any script."""
    return float(jiwer.cer([_romanised(t) for t in said], [_romanised(t) for t in heard]))


def _romanised(text: str) -> str:
    return re.sub(r"[^a-z0-9]", "", anyascii(text).lower())


@cache
def _english_normaliser() -> EnglishTextNormalizer:
    return EnglishTextNormalizer()
