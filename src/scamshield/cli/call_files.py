"""Cut a recording or a script into the chunks of a live call."""

import sys
import textwrap
from collections.abc import Generator, Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np

from scamshield.audio import SAMPLE_RATE, AudioError, Samples, decode_blocks
from scamshield.cli.voice import seekable

_LINE_CHARS = 500


def read_chunks(name: str, chunk_seconds: float) -> Generator[Samples | str, None, None]:
    """Yield at least one chunk, reading only as far as is needed. Raises `AudioError`."""
    if name == "-":
        yield from _cut(decode_blocks(seekable(sys.stdin.buffer)), chunk_seconds)
        return
    label = Path(name).suffix.removeprefix(".").lower()
    with Path(name).open("rb") as file:
        if label == "txt":
            yield from _turns(file)
        else:
            blocks = decode_blocks(file if file.seekable() else seekable(file), label=label)
            yield from _cut(blocks, chunk_seconds)


def _cut(blocks: Iterable[Samples], chunk_seconds: float) -> Iterator[Samples]:
    size, peak = round(chunk_seconds * SAMPLE_RATE), 1.0
    waiting: Samples = np.zeros(0, np.float32)
    for block in blocks:
        # Some programs write floating-point files on the scale of 16-bit integers.
        peak = float(np.abs(block).max(initial=peak))
        waiting = np.concatenate([waiting, block / np.float32(peak)])
        while len(waiting) >= size:
            yield waiting[:size]
            waiting = waiting[size:]
    if len(waiting):
        yield waiting


def _turns(file: BinaryIO) -> Iterator[str]:
    is_empty = True
    for number, line in enumerate(file, 1):
        try:
            text = line.decode("utf-8-sig")
        except UnicodeDecodeError:
            raise AudioError(f"line {number} is not UTF-8 text") from None
        for turn in textwrap.wrap(text, _LINE_CHARS):
            is_empty = False
            yield turn
    if is_empty:
        raise AudioError("it is empty")
