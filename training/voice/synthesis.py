"""Make our own synthetic clips, in a folder laid out like the outside data."""

import json
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from pathlib import Path

import numpy as np
from rich.progress import track

from scamshield.audio import SAMPLE_RATE, Samples
from training.voice import engines, resynthesis
from training.voice.clips import Clip, read_clips, seeded
from training.voice.codecs import CORPUS_OPUS, encode, read

_CORPUS = Path(__file__).parents[1] / "corpus"
_MIXED = ("en", "en", "en", "hi", "en", "ta", "en", "te", "hi", "ml")
_VOCODERS = {
    "world": resynthesis.world,
    "griffin-lim": resynthesis.griffin_lim,
    "smoothed-mel": resynthesis.smoothed_mel,
}
_RESYNTHESISED_SECONDS = 5

_Engine = Callable[[str, str, np.random.Generator], Samples]
_Recipe = tuple[Clip, Callable[[], Samples]]


def synthesise(humans: Sequence[Clip], folder: Path, kokoro_voices: str) -> list[Clip]:
    """Make the clips that `folder` does not hold yet, and list them all."""
    folder.mkdir(parents=True, exist_ok=True)
    recipes = [*_spoken(folder, kokoro_voices), *_resynthesised(humans, folder)]
    for clip, make in track([r for r in recipes if not r[0].path.exists()], "Synthesising"):
        samples = make()
        # Stored as the outside clips were, or the lack of that codec would give the label away.
        clip.path.write_bytes(encode(samples * (0.7 / abs(samples).max()), CORPUS_OPUS))
    rows = [
        {"file": clip.path.name, "voice": "synthetic", "generator": clip.generator}
        | {"lang": clip.language, "source": clip.source, "train_ok": True, "made_here": True}
        for clip, _ in recipes
    ]
    (folder / "manifest.jsonl").write_text("".join(json.dumps(row) + "\n" for row in rows))
    return read_clips(folder)


def _spoken(folder: Path, kokoro_voices: str) -> Iterator[_Recipe]:
    plan: dict[str, tuple[_Engine, int, Sequence[str]]] = {
        "espeak": (engines.espeak, 20, _MIXED),
        "flite": (engines.flite, 24, ["en"]),
        "festival": (engines.festival, 18, ["en", "hi", "te"]),
        "piper": (engines.piper, 120, _MIXED),
        "kokoro": (partial(engines.kokoro, voices=kokoro_voices), 120, _MIXED),
    }
    for name, (engine, count, languages) in plan.items():
        for number in range(count):
            rng, language = seeded(name, number), languages[number % len(languages)]
            clip = Clip(folder / f"{name}-{number}.ogg", name, language, name, True, True)
            yield clip, partial(engine, str(rng.choice(_phrases(language))), language, rng)


def _resynthesised(humans: Sequence[Clip], folder: Path) -> Iterator[_Recipe]:
    """One copy of each human clip. It keeps the clip's source, and so stays in its fold."""
    for number, human in enumerate(humans):
        name = list(_VOCODERS)[number % len(_VOCODERS)]
        path = folder / f"{name}-{human.path.stem}.ogg"
        clip = Clip(path, name, human.language, human.source, True, True)
        yield clip, partial(_vocode, human.path, name)


def _vocode(path: Path, name: str) -> Samples:
    samples = read(path.read_bytes())[: _RESYNTHESISED_SECONDS * SAMPLE_RATE]
    return _VOCODERS[name](samples, seeded(name, path.name))


@cache
def _phrases(language: str) -> list[str]:
    """About three seconds of words from the start of each line of the corpus of calls."""
    words = 10 if language in ("en", "hi") else 6
    texts = [
        line.rpartition("\t")[2].split()
        for path in sorted((_CORPUS / language).glob("spoken-*.tsv"))
        for line in path.read_text(encoding="utf-8").splitlines()[1:]
    ]
    phrases = [" ".join(text[:words]).rstrip(",") for text in texts if len(text) >= words]
    return [phrase for phrase in phrases if not any(map(str.isdigit, phrase))]
