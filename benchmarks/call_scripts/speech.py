"""Speak an English script and send it down a telephone line.

The line is kept apart from the one in `training.voice`, so that a change to training cannot
change the test audio.
"""

import hashlib
import json
import tempfile
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import onnxruntime
from numpy.typing import NDArray
from platformdirs import user_cache_path
from scipy.signal import butter, resample_poly, sosfilt

from scamshield.pretrained import fetch

from .scripts import Script

Samples = NDArray[np.float32]

SAMPLE_RATE = 16_000
_LINE_RATE = 8000
_LINE_BAND_HZ = (300, 3400)
_NOISE_BELOW_DB = (25, 35)
_PAUSE_SECONDS = (0.3, 0.8)
_MU = 255
_REPOSITORY = "rhasspy/piper-voices"
_VOICES = (
    "en/en_US/ljspeech/medium/en_US-ljspeech-medium.onnx",
    "en/en_US/john/medium/en_US-john-medium.onnx",
    "en/en_GB/cori/high/en_GB-cori-high.onnx",
)
# Part of the cache key: raise it with any change to how a call sounds.
_REVISION = 1


class Spoken(NamedTuple):
    """A call as 16 kHz mono audio, and the time at which each of its sentences ends."""

    samples: Samples
    sentence_end_seconds: tuple[float, ...]


def render(script: Script) -> Spoken:
    """Return the call's audio, from the user's cache folder if it has been spoken before.

    Speaking needs the `train-voice` extra. The pauses and the line's noise are seeded, but
    Piper's delivery varies a little each time that the cache is filled.
    """
    if script.language != "en":
        raise ValueError(f"Only English scripts can be spoken, and {script.id} is not one.")
    voice = _VOICES[int(script.id.rpartition("-")[2]) % len(_VOICES)]
    key = hashlib.sha256(json.dumps([_REVISION, voice, script.sentences]).encode()).hexdigest()[:16]
    path = user_cache_path("scamshield", appauthor=False) / "call_scripts" / f"{key}.npz"
    if not path.exists():
        _save(_speak(script.sentences, voice, np.random.default_rng(int(key, 16))), path)
    with np.load(path) as saved:
        return Spoken(saved["samples"], tuple(saved["ends"].tolist()))


def _speak(sentences: tuple[str, ...], voice: str, rng: np.random.Generator) -> Spoken:
    parts, ends = [_pause(rng)], []
    for sentence in sentences:
        parts.append(_say(sentence, voice))
        ends.append(sum(map(len, parts)) / _LINE_RATE)
        parts.append(_pause(rng))
    return Spoken(_phone_line(np.concatenate(parts), rng), tuple(ends))


def _pause(rng: np.random.Generator) -> Samples:
    return np.zeros(int(rng.uniform(*_PAUSE_SECONDS) * _LINE_RATE), np.float32)


def _say(sentence: str, voice: str) -> Samples:
    """One sentence at the line's rate, less the silence after it, so that its end is exact."""
    chunks = list(_piper(voice).synthesize(sentence))
    samples = np.concatenate([chunk.audio_float_array for chunk in chunks])
    last_sound = np.flatnonzero(abs(samples) > 0.005 * abs(samples).max())[-1]
    resampled = resample_poly(samples[: last_sound + 1], _LINE_RATE, chunks[0].sample_rate)
    return np.asarray(resampled, np.float32)


def _phone_line(samples: Samples, rng: np.random.Generator) -> Samples:
    """Add noise, limit the band, quantise to 8-bit mu-law and return to 16 kHz."""
    noise_level = samples.std() * 10 ** (-rng.uniform(*_NOISE_BELOW_DB) / 20)
    band = butter(4, _LINE_BAND_HZ, "bandpass", fs=_LINE_RATE, output="sos")
    line = sosfilt(band, samples + rng.normal(0, noise_level, len(samples)))
    line *= 0.5 / abs(line).max()
    levels = np.round(127 * np.log1p(_MU * abs(line)) / np.log1p(_MU))
    line = np.sign(line) * np.expm1(levels / 127 * np.log1p(_MU)) / _MU
    return np.asarray(resample_poly(line, SAMPLE_RATE, _LINE_RATE), np.float32)


@cache
def _piper(voice: str) -> Any:
    """Load a voice on one thread. Piper is GPL and optional, so it is imported only here."""
    piper = import_module("piper")
    config = json.loads(fetch(_REPOSITORY, f"{voice}.json").read_text(encoding="utf-8"))
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    session = onnxruntime.InferenceSession(fetch(_REPOSITORY, voice), options)
    return piper.PiperVoice(session=session, config=piper.PiperConfig.from_dict(config))


def _save(spoken: Spoken, path: Path) -> None:
    """Write atomically, so that another process never reads half a file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        draft = Path(folder) / path.name
        np.savez(draft, samples=spoken.samples, ends=spoken.sentence_end_seconds)
        draft.replace(path)
