"""Recognition error and cost for each language, live in 2 s chunks, with the `ASR_*` settings.

python -m benchmarks.asr_languages FOLDER [--clips 8] [--languages hi ta]
"""

import argparse
import time
from dataclasses import replace
from pathlib import Path

from benchmarks.asr_choices import CHOOSING
from benchmarks.asr_data import CHUNK_SAMPLES, character_error, hear, read_clips
from scamshield.audio.asr import Options, load_recogniser
from scamshield.audio.asr.languages import profiles
from scamshield.settings import load_settings
from scamshield.text import Language


def main() -> None:
    """Print a table row for each language."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="clips with a manifest.jsonl")
    parser.add_argument("--clips", type=int, default=8, help="for each language")
    parser.add_argument("--languages", nargs="+", type=Language, default=list(profiles()))
    arguments = parser.parse_args()
    recogniser = load_recogniser(replace(Options.from_settings(load_settings()), threads=1))
    print("| Language | Voices | Seconds | Character error | Clips unreadable | CPU s a chunk |")
    for language in arguments.languages:
        # There is no transcribed human Tamil.
        voice = "synthetic" if language is Language.TAMIL else "human"
        first = 2 * CHOOSING.stop
        clips = read_clips(arguments.folder, language, voice, slice(first, first + arguments.clips))
        started = time.process_time()
        calls = [hear(recogniser.stream(language), clip.samples) for clip in clips]
        cost = (time.process_time() - started) / sum(len(c.samples) / CHUNK_SAMPLES for c in clips)
        heard = [" ".join(part.text for part in call) for call in calls]
        error = character_error([clip.text for clip in clips], heard)
        unreadable = sum(not all(part.readable for part in call) for call in calls)
        print(
            f"| {language.name.title()} | {voice} | {sum(clip.seconds for clip in clips):.0f} "
            f"| {error:.0%} | {unreadable} of {len(clips)} | {cost:.2f} |"
        )


if __name__ == "__main__":
    main()
