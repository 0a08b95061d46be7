"""Compare the ways to recognise each Indian language, on the clips kept for choosing.

python -m benchmarks.asr_choices FOLDER [--model openai/whisper-base] [--ways free script ...]
"""

import argparse
import time
from dataclasses import replace
from pathlib import Path

from benchmarks.asr_data import character_error, read_clips, word_error
from scamshield.audio.asr.conversion import converted
from scamshield.audio.asr.languages import Profile, profiles
from scamshield.audio.asr.types import Request
from scamshield.audio.asr.whisper import Whisper
from scamshield.text import Language

CHOOSING = slice(0, 6)

_WAYS = ("free", "script", "prompt", "translate")
# A prompt must hold no word that counts as evidence, since Whisper repeats it when unsure.
_PROMPTS = {
    Language.HINDI: "जी हाँ, मैं सुन रहा हूँ।",
    Language.TAMIL: "ஆமாம், கேட்கிறது.",
    Language.TELUGU: "అవును, చెప్పండి.",
    Language.MALAYALAM: "അതെ, പറയൂ.",
}


def _transcribed(
    model: Whisper, language: Language, profile: Profile, folder: Path, show: bool
) -> str:
    voice = "synthetic" if language is Language.TAMIL else "human"
    clips = read_clips(folder, language, voice, CHOOSING)
    answers = model.transcribe([Request(clip.samples, language) for clip in clips], profile)
    heard = [" ".join(answer.words) for answer in answers]
    for clip, answer, text in zip(clips, answers, heard, strict=True):
        if show:
            print(f"  {answer.confidence or 0:.2f} {answer.ran_on:d} {clip.text} | {text}")
    return f"{character_error([clip.text for clip in clips], heard):.0%} of characters wrong"


def _translated(
    model: Whisper, language: Language, profile: Profile, folder: Path, show: bool
) -> str:
    """The synthetic clips say the same twenty sentences in each language, all but two or so."""
    english = {clip.text for clip in read_clips(folder, "en", "synthetic", slice(None))}
    clips = read_clips(folder, language, "synthetic", slice(0, 8))
    requests = [Request(clip.samples, language, translate=True) for clip in clips]
    heard = [" ".join(answer.words) for answer in model.transcribe(requests, profile)]
    if show:
        print(" ", heard)
    close = sum(min(word_error([said], [text]) for said in english) <= 0.5 for text in heard)
    return f"{close} of {len(clips)} within half the words of an English sentence of the set"


def main() -> None:
    """Print a line for each language and way."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="clips with a manifest.jsonl")
    parser.add_argument("--model", default="openai/whisper-base")
    parser.add_argument("--ways", nargs="+", choices=_WAYS, default=_WAYS)
    parser.add_argument("--languages", nargs="+", type=Language, default=list(_PROMPTS))
    parser.add_argument("--show", action="store_true", help="print what was heard")
    arguments = parser.parse_args()
    model = Whisper(converted(arguments.model), threads=1)
    for language in arguments.languages:
        for way in arguments.ways:
            prompt = _PROMPTS[language] if way == "prompt" else ""
            profile = replace(profiles()[language], keep_script=way != "free", prompt=prompt)
            measure = _translated if way == "translate" else _transcribed
            started = time.process_time()
            result = measure(model, language, profile, arguments.folder, arguments.show)
            print(f"{language} {way}: {result}, {time.process_time() - started:.1f} CPU s")


if __name__ == "__main__":
    main()
