"""Cut running speech between two words, so that neither is lost or heard twice."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from scamshield.audio.asr.trust import is_digit
from scamshield.audio.asr.types import Transcript
from scamshield.audio.types import SAMPLE_RATE, Samples

# The last words of a window are the least sure: one is usually cut in half.
_UNSURE_SAMPLES = int(0.7 * SAMPLE_RATE)
_MAX_CARRIED_SAMPLES = int(2.2 * SAMPLE_RATE)
_HOP_SAMPLES = 160
_QUIET_HOPS = 5
# How far before and after its estimated start a word may really begin.
_EARLY_HOPS, _LATE_HOPS = 4, 12


def choose_cut(transcript: Transcript, window: Samples) -> tuple[int, int] | None:
    """Return how many words to settle and the sample after them: the quietest late boundary."""
    sure = [
        (count, start)
        for count, start in enumerate(transcript.starts)
        if count and 0 < start <= len(window) - _UNSURE_SAMPLES
    ]
    late = [cut for cut in sure if cut[1] >= len(window) - _MAX_CARRIED_SAMPLES]
    if not late:
        # One long word or a stretch with none: carrying it must still leave a short window.
        return sure[-1] if sure and sure[-1][1] >= len(window) / 2 else None
    hops = window[: len(window) // _HOP_SAMPLES * _HOP_SAMPLES].reshape(-1, _HOP_SAMPLES)
    power = np.convolve(hops.var(axis=1), np.ones(_QUIET_HOPS), mode="same")

    def quietest_hop(start: int) -> int:
        first = max(start // _HOP_SAMPLES - _EARLY_HOPS, 1)
        return first + int(power[first : start // _HOP_SAMPLES + _LATE_HOPS].argmin())

    count, hop = min(((n, quietest_hop(start)) for n, start in late), key=lambda c: power[c[1]])
    return count, hop * _HOP_SAMPLES


def without_echo(transcript: Transcript, settled: Sequence[str]) -> Transcript:
    """Drop a first word that is the last settled one, heard again from its end.

    A digit stays, since a number may well have the same one twice.
    """
    first = _bare(transcript.words[0]) if transcript.words else ""
    if not first or is_digit(first) or not settled or first != _bare(settled[-1]):
        return transcript
    return replace(transcript, words=transcript.words[1:], starts=transcript.starts[1:])


def _bare(word: str) -> str:
    return word.strip(".,?!-…।").casefold()
