"""Hash a message's words, word pairs and letter runs into feature numbers."""

import re
from typing import NamedTuple
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from scamshield.text.normalisation import LETTERS

HASH_BITS = 19
BUCKETS = 1 << HASH_BITS
_LETTER_RUNS = (3, 4, 5)
_MIX = np.uint32(0x9E3779B1)
_SHIFT = np.uint32(32 - HASH_BITS)
_TOKEN = re.compile(rf"_[a-z]\b|[{LETTERS}]+|0+|[!?%₹$]")
_NUMBER_SEPARATOR = re.compile(r"(?<=0)[,.](?=0)")
_RUPEES = re.compile(r"\b(?:rs|inr)(?![a-z])")
_FOREIGN_MONEY = re.compile(r"[£€]|\b(?:usd|gbp)(?![a-z])")
# Amounts and numbers differ from source to source, so only their length is kept.
_ZEROED = re.compile(r"[1-9]")

Buckets = NDArray[np.intp]


class TextFeatures(NamedTuple):
    """The distinct buckets of words and word pairs, and above those, of letter runs."""

    words: Buckets
    letter_runs: Buckets


def text_features(masked: str) -> TextFeatures:
    """Hash text in which identifiers have been replaced by placeholders."""
    plain = _FOREIGN_MONEY.sub("$", _RUPEES.sub("₹", masked))
    plain = _NUMBER_SEPARATOR.sub("", _ZEROED.sub("0", plain))
    tokens = _TOKEN.findall(plain)
    words = np.array([crc32(token.encode()) for token in tokens], dtype=np.uint32)
    word_hashes = np.concatenate((words, words[:-1] * _MIX + words[1:]))
    points = np.frombuffer(f" {' '.join(tokens)} ".encode("utf-32-le"), dtype=np.uint32)
    runs = [points[:-1] * _MIX + points[1:]]
    for length in _LETTER_RUNS:
        runs.append(runs[-1][:-1] * _MIX + points[length - 1 :])
    return TextFeatures(_buckets(word_hashes), _buckets(np.concatenate(runs[1:])) + BUCKETS)


def _buckets(hashes: NDArray[np.uint32]) -> Buckets:
    buckets = np.sort(((hashes ^ (hashes >> np.uint32(15))) * _MIX) >> _SHIFT)
    # `np.unique` does the same at several times the cost on arrays this small.
    distinct = np.ones(len(buckets), dtype=bool)
    np.not_equal(buckets[1:], buckets[:-1], out=distinct[1:])
    return buckets[distinct].astype(np.intp)
