"""The engine that runs on this machine: a Whisper model for each language, behind one queue."""

import os
from collections.abc import Mapping, Sequence

from scamshield.audio.asr.batching import Batcher
from scamshield.audio.asr.conversion import converted
from scamshield.audio.asr.languages import Profile
from scamshield.audio.asr.types import Request, Transcript
from scamshield.audio.asr.whisper import Whisper
from scamshield.pretrained import ModelUnavailableError
from scamshield.text import Language


class LocalEngine:
    """Loads every model that `profiles` name. Raises `ModelUnavailableError`."""

    # The contract's name for Whisper on CTranslate2.
    name = "faster-whisper"
    sends_audio_away = False
    step_seconds = 1.5

    def __init__(self, profiles: Mapping[Language, Profile], threads: int | None) -> None:
        threads = threads or _cores()
        names = dict.fromkeys(profile.model for profile in profiles.values())
        self._models = {name: _load(name, threads) for name in names}
        self._profiles = profiles
        self._batcher = Batcher(self._run, threads)
        for language, profile in profiles.items():
            vocabulary = self._models[profile.model].vocabulary
            if language is not Language.ENGLISH and not vocabulary.is_multilingual:
                raise ModelUnavailableError(
                    f"{profile.model} knows only English, but is set for {language.name.title()}"
                )

    def transcribe(self, request: Request) -> Transcript:
        """Wait for a free core, and share it with other calls that are waiting too."""
        return self._batcher.submit(request, kind=(request.language, request.translate))

    def load(self) -> float:
        """The share of the cores that recognition has lately kept busy."""
        return self._batcher.load()

    def _run(self, requests: Sequence[Request]) -> list[Transcript]:
        profile = self._profiles[requests[0].language]
        return self._models[profile.model].transcribe(requests, profile)


def _load(model: str, threads: int) -> Whisper:
    folder = converted(model)
    try:
        return Whisper(folder, threads)
    except Exception as error:
        # The tokenizer raises a plain Exception.
        raise ModelUnavailableError(
            f"the model in {folder} is damaged ({error}); delete the folder to make it again"
        ) from error


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
