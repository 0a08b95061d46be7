"""Choose and load an engine, and open a stream on it for each call."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from scamshield.audio.asr.languages import Profile, profiles, spoken
from scamshield.audio.asr.stream import Stream
from scamshield.audio.asr.types import Engine, Options
from scamshield.audio.speech import find_speech
from scamshield.text import Language

# The rest is left for the calls already running, whose speakers may all talk at once.
_OVERLOADED_FROM = 0.85
_API_MODEL = "whisper-large-v3"


class Recogniser:
    """Speech recognition for every call of a process. Safe to share between threads."""

    def __init__(self, engine: Engine, languages: Mapping[Language, Profile]) -> None:
        self._engine, self._languages = engine, languages
        self.engine: str = engine.name
        self.sends_audio_away: bool = engine.sends_audio_away

    def stream(self, language: Language) -> Stream:
        """Start to follow one call. A stream needs no closing."""
        return Stream(self._engine, spoken(language), self._languages[spoken(language)])

    def load(self) -> float:
        """How full the engine has been over the last few seconds; at 1 calls fall behind."""
        return self._engine.load()

    def is_overloaded(self) -> bool:
        """Whether one more call would make those already running lag."""
        return self.load() >= _OVERLOADED_FROM


def load_recogniser(options: Options | None = None) -> Recogniser:
    """Load the models, which may mean a download. Raises `ModelUnavailableError`."""
    options = options or Options()
    # No engine is of use without the speech finder, so that is tried first.
    find_speech(np.ones(1, np.float32))
    languages = chosen_profiles(options)
    # Imported here, because each engine needs libraries that the other does not.
    if options.base_url:
        from scamshield.audio.asr.remote import RemoteEngine

        return Recogniser(RemoteEngine(options.base_url, options.api_key, languages), languages)
    from scamshield.audio.asr.local import LocalEngine

    return Recogniser(LocalEngine(languages, options.threads), languages)


def chosen_profiles(options: Options) -> dict[Language, Profile]:
    """Lay the operator's choices over each language's defaults."""
    models = {spoken(language): model for language, model in options.models.items()}
    model = options.model or (_API_MODEL if options.base_url else None)
    translated = {language for language, profile in profiles().items() if profile.translate}
    if options.translate is not None:
        translated = {spoken(language) for language in options.translate} - {Language.ENGLISH}
    return {
        language: replace(
            profile,
            model=models.get(language) or model or profile.model,
            translate=language in translated,
        )
        for language, profile in profiles().items()
    }
