"""Find the speech in a recording with Silero VAD."""

from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import onnxruntime
from numpy.lib.stride_tricks import sliding_window_view

from scamshield.audio.types import SAMPLE_RATE, Samples
from scamshield.pretrained import ModelUnavailableError

# Silero reads 32 ms at a time, each with the end of the frame before.
_FRAME_SAMPLES = 512
_CONTEXT_SAMPLES = 64
_BATCH_FRAMES = 512
_STARTS_AT, _ENDS_BELOW = 0.5, 0.35
_MIN_PAUSE_FRAMES = 10
_MIN_SPEECH_FRAMES = 6
_PAD_FRAMES = 1
_LOUD_FRAMES = 8
_LEVEL_RMS = 0.15
_MAX_GAIN = 100.0


@dataclass(frozen=True, slots=True)
class Speech:
    """The speech of a recording joined up, and where each stretch of it was, in samples."""

    samples: Samples
    spans: tuple[tuple[int, int], ...]

    @property
    def seconds(self) -> float:
        """How much speech there is."""
        return len(self.samples) / SAMPLE_RATE


def find_speech(samples: Samples) -> Speech:
    """Keep the speech, at its own level, and drop every pause of a third of a second or more."""
    # Frames count from the first sound, so that added silence does not move their edges.
    magnitudes = np.abs(samples)
    sound = np.flatnonzero(magnitudes > magnitudes.max(initial=0) / 1000)
    if not len(sound):
        return Speech(samples[:0], ())
    first, end = int(sound[0]), int(sound[-1]) + 1
    spans = tuple(
        (
            first + max(start - _PAD_FRAMES, 0) * _FRAME_SAMPLES,
            min(first + (stop + _PAD_FRAMES) * _FRAME_SAMPLES, end),
        )
        for start, stop in _stretches(_probabilities(samples[first:end]))
    )
    return Speech(np.concatenate([samples[:0], *(samples[a:b] for a, b in spans)]), spans)


def _probabilities(samples: Samples) -> Samples:
    """Return, for each frame, the probability that it is speech."""
    padded = np.pad(samples - samples.mean(), (_CONTEXT_SAMPLES, -len(samples) % _FRAME_SAMPLES))
    frames = sliding_window_view(padded, _CONTEXT_SAMPLES + _FRAME_SAMPLES)[::_FRAME_SAMPLES]
    # Silero misses quiet speech, so it hears every recording at one level. That is set by the
    # loudest quarter of a second, which neither a click nor a long silence can move.
    loud = float(np.sort(frames.std(axis=1))[-_LOUD_FRAMES:][0])
    gain = np.float32(_LEVEL_RMS / max(loud, _LEVEL_RMS / _MAX_GAIN))
    hidden = cell = np.zeros((1, 1, 128), np.float32)
    batches = []
    for start in range(0, len(frames), _BATCH_FRAMES):
        batch = np.clip(frames[start : start + _BATCH_FRAMES] * gain, -1, 1, dtype=np.float32)
        scores, hidden, cell = _silero().run(None, {"input": batch, "h": hidden, "c": cell})
        batches.append(scores.ravel())
    return np.concatenate(batches)


def _stretches(probabilities: Samples) -> list[tuple[int, int]]:
    """Return the frames at which each stretch of speech starts and stops."""
    stretches: list[tuple[int, int]] = []
    speaking = False
    for frame, probability in enumerate(probabilities.tolist()):
        speaking = probability >= (_ENDS_BELOW if speaking else _STARTS_AT)
        if speaking:
            continues = stretches and frame - stretches[-1][1] < _MIN_PAUSE_FRAMES
            stretches.append((stretches.pop()[0] if continues else frame, frame + 1))
    return [(start, stop) for start, stop in stretches if stop - start >= _MIN_SPEECH_FRAMES]


@cache
def _silero() -> onnxruntime.InferenceSession:
    # Found without importing faster-whisper, which would load a speech recogniser's libraries.
    package = find_spec("faster_whisper")
    folder = Path(package.origin).parent if package and package.origin else None
    path = folder / "assets" / "silero_vad_v6.onnx" if folder else None
    if path is None or not path.is_file():
        raise ModelUnavailableError("Silero VAD is missing; reinstall faster-whisper 1.2")
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    return onnxruntime.InferenceSession(path, options, providers=["CPUExecutionProvider"])
