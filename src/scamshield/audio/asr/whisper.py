"""One Whisper model on CTranslate2, which encodes only as much audio as there is."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import ctranslate2
import numpy as np
from numpy.typing import NDArray

from scamshield.audio.asr.languages import Profile
from scamshield.audio.asr.trust import is_invented, without_loops
from scamshield.audio.asr.types import Request, Transcript
from scamshield.audio.asr.vocabulary import Vocabulary
from scamshield.audio.mel import HOP_SAMPLES, whisper_mel
from scamshield.audio.types import SAMPLE_RATE, Samples

_States = NDArray[np.float32]

_FRAME_SAMPLES = 2 * HOP_SAMPLES
_FULL_FRAMES = 1500
_PAD_FRAMES = 50
_MIN_FRAMES = 150
_TAIL_FRAMES = 200
_SPARE_TOKENS = 8
_MAX_WORDS_PER_SECOND = 6
_MIN_PEAK = 0.25
# Half of the decoder's 448 positions; CTranslate2 keeps the other half for the prompt.
_MAX_TOKENS = 224


class Whisper:
    """Transcribes batches of short windows. Safe to share between `threads` threads."""

    def __init__(self, folder: Path, threads: int) -> None:
        # Calls run side by side, and one core for each wastes less than all cores for one.
        self._model = ctranslate2.models.Whisper(
            str(folder), compute_type="int8", inter_threads=threads, intra_threads=1
        )
        self.vocabulary = Vocabulary(folder / "tokenizer.json", self._model.is_multilingual)
        self._silence = self._encode(np.zeros(0, np.float32), _FULL_FRAMES)

    def transcribe(self, requests: Sequence[Request], profile: Profile) -> list[Transcript]:
        """Decode requests of one language and task in one batch."""
        prompt = self.vocabulary.prompt(profile, requests[0].translate)
        heard = [self._encode(request.samples, _frames(request.samples)) for request in requests]
        frames = max(len(states) for states in heard) + _TAIL_FRAMES
        windows = [self._with_silence(states, frames) for states in heard]
        budgets = [_budget(request, profile) for request in requests]
        results = self._model.generate(
            _view(np.stack(windows)),
            [prompt] * len(requests),
            beam_size=1,
            # CTranslate2 allows the lesser of half this figure and what the prompt leaves of it.
            max_length=max(budgets) + max(*budgets, len(prompt)),
            return_scores=True,
            return_no_speech_prob=True,
            suppress_tokens=self.vocabulary.barred(profile),
        )
        return [
            self._read(*parts, profile)
            for parts in zip(results, requests, windows, budgets, strict=True)
        ]

    def _encode(self, samples: Samples, frames: int) -> _States:
        # A faint line is raised to the level of the recordings that Whisper learnt from.
        gain = max(_MIN_PEAK / max(float(np.abs(samples).max(initial=0)), 1e-4), 1)
        padded = np.pad(samples * gain, (0, frames * _FRAME_SAMPLES - len(samples)))
        mel = whisper_mel(padded, self._model.n_mels)
        states: _States = np.array(self._model.encode(_view(mel[None])))[0]
        return states

    def _with_silence(self, states: _States, frames: int) -> _States:
        """Follow the speech with a sample of what 30 s of silence encode to.

        The decoder learnt to stop when it reaches padding. Without any it starts the sentence
        again, and these frames, encoded once, stop it nearly as well as the real thing.
        """
        rows = np.linspace(len(states), _FULL_FRAMES - 1, frames - len(states)).astype(int)
        return np.concatenate([states, self._silence[rows]])

    def _read(
        self, result: Any, request: Request, window: _States, budget: int, profile: Profile
    ) -> Transcript:
        tokens = result.sequences_ids[0][:budget]
        confidence = math.exp(result.scores[0])
        if not tokens or is_invented(confidence, result.no_speech_prob):
            return Transcript()
        said = self.vocabulary.decode(tokens)
        most_words = len(request.samples) / SAMPLE_RATE * _MAX_WORDS_PER_SECOND
        ran_on = len(tokens) == budget or len(said.split()) > most_words
        words = tuple(without_loops(said, ran_on).split())
        if words != tuple(said.split()):
            tokens = self.vocabulary.encode(" ".join(words))
        starts = self._starts(tokens, request, window, profile) if request.timed and words else ()
        return Transcript(words, starts if len(starts) == len(words) else (), confidence, ran_on)

    def _starts(
        self, tokens: list[int], request: Request, window: _States, profile: Profile
    ) -> tuple[int, ...]:
        """Find where each word begins from where the decoder looked as it wrote it."""
        opening = self.vocabulary.opening(profile.code, translate=False)[:-1]
        columns = len(request.samples) // HOP_SAMPLES
        path = self._model.align(_view(window[None]), opening, [tokens], [columns])[0].alignments
        first_frames = dict(reversed(path))
        return tuple(
            first_frames[index] * _FRAME_SAMPLES for index in self.vocabulary.word_starts(tokens)
        )


def _frames(samples: Samples) -> int:
    return max(len(samples) // _FRAME_SAMPLES + _PAD_FRAMES, _MIN_FRAMES)


def _budget(request: Request, profile: Profile) -> int:
    spoken = math.ceil(len(request.samples) / SAMPLE_RATE * profile.tokens_per_second)
    return min(spoken + _SPARE_TOKENS, _MAX_TOKENS)


def _view(values: _States) -> Any:
    return ctranslate2.StorageView.from_array(np.ascontiguousarray(values))
