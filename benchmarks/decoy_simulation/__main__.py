"""Score the decoy against simulated scammers: `python -m benchmarks.decoy_simulation`."""

import argparse

from .conversation import simulate
from .front_door import front_door
from .report import table, transcript
from .scripts import LANGUAGES

_SIDES = {"decoy": "The built-in decoy", "baseline": "A fixed script of 20 lines"}


def _positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("it must be 1 or more")
    return int(text)


def main() -> None:
    """Print the tables, or whole transcripts."""
    parser = argparse.ArgumentParser(prog="benchmarks.decoy_simulation", description=__doc__)
    parser.add_argument("--conversations", type=_positive, default=30, help="in each language")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--transcripts", type=_positive, metavar="N", help="print N, not tables")
    parser.add_argument("--language", choices=LANGUAGES, help="default: all three")
    parser.add_argument("--side", choices=tuple(_SIDES), help="play only this side")
    options = parser.parse_args()
    languages = [options.language] if options.language else LANGUAGES
    sides = [options.side] if options.side else ["decoy"] if options.transcripts else list(_SIDES)
    count = options.transcripts or options.conversations
    print(f"Simulated: these scammers follow rules and are not real people. Seed {options.seed}.")
    with front_door() as engage:
        for side in sides:
            played = {
                language: simulate(
                    engage, language, count, options.seed, baseline=side == "baseline"
                )
                for language in languages
            }
            print(f"\n# {_SIDES[side]}\n")
            if options.transcripts:
                print("\n\n".join(transcript(c) for group in played.values() for c in group))
            else:
                print(table(played))


if __name__ == "__main__":
    main()
