"""The smallest real Whisper, on real speech."""

import json
import re
import subprocess
import sys
from dataclasses import replace
from difflib import SequenceMatcher
from pathlib import Path

import numpy as np
import pytest

from scamshield.audio import SAMPLE_RATE, decode
from scamshield.audio.asr import Heard
from scamshield.audio.asr.languages import profiles
from scamshield.audio.asr.types import Request
from scamshield.audio.asr.vocabulary import Vocabulary
from scamshield.audio.asr.whisper import Whisper
from scamshield.text import Language
from tests.asr.support import hear, settled

CLIPS = Path(__file__).parents[3] / "shared" / "data" / "audio"


def bare(text: str) -> list[str]:
    return re.findall(r"[a-z']+", text.lower())


def test_a_person_is_followed_across_chunks(tiny):
    if not CLIPS.is_dir():
        pytest.skip("needs ../shared/data/audio")
    rows = map(json.loads, (CLIPS / "manifest.jsonl").read_text(encoding="utf-8").splitlines())
    row = next(row for row in rows if (row["transcript"] or "").startswith("AS THEY HURRIED OFF"))

    heard = hear(tiny.stream(Language.ENGLISH), decode((CLIPS / row["file"]).read_bytes()))

    assert (
        SequenceMatcher(None, bare(" ".join(settled(heard))), bare(row["transcript"])).ratio() > 0.8
    )
    assert heard[0].tentative and heard[1].text
    assert (tiny.engine, tiny.sends_audio_away) == ("faster-whisper", False)


def test_windows_of_different_lengths_share_a_batch_and_do_not_repeat(tiny_folder, speech):
    late = np.pad(speech, (2 * SAMPLE_RATE, 0))
    requests = [Request(samples, Language.ENGLISH, timed=True) for samples in (speech, late)]

    answers = Whisper(Path(tiny_folder), 1).transcribe(requests, profiles()[Language.ENGLISH])

    assert [bare(" ".join(answer.words)).count("tell") for answer in answers] == [1, 1]
    assert answers[1].starts[2] - answers[0].starts[2] == pytest.approx(2 * SAMPLE_RATE, rel=0.15)


@pytest.mark.parametrize("level", [0, 10 ** (-45 / 20)], ids=["zeros", "fan"])
def test_no_words_come_from_silence_or_noise(tiny, level):
    fan = np.convolve(
        np.random.default_rng(0).normal(size=3 * SAMPLE_RATE), np.ones(16) / 4, "same"
    )

    assert set(hear(tiny.stream(Language.ENGLISH), (fan * level).astype(np.float32))) == {Heard()}


@pytest.mark.parametrize(
    ("language", "text", "is_barred"),
    [
        ("hi", "अपना OTP, ₹500", False),
        ("hi", "اپنا", True),
        ("te", "చెప్పండి", False),
        ("te", "ಹೇಳಿ", True),
        ("en", "café", False),
        ("en", "你好", True),
    ],
)
def test_only_other_scripts_are_barred(tiny_folder, language, text, is_barred):
    vocabulary = Vocabulary(Path(tiny_folder) / "tokenizer.json", is_multilingual=True)
    barred = vocabulary.barred(replace(profiles()[Language(language)], keep_script=True))

    assert bool(set(vocabulary.encode(text)) & set(barred)) is is_barred


def test_the_prompt_names_the_language_and_the_task(tiny_folder):
    vocabulary = Vocabulary(Path(tiny_folder) / "tokenizer.json", is_multilingual=True)
    hindi = replace(profiles()[Language.HINDI], prompt="hello")

    # Whisper's published ids: previous text, start, Hindi, transcribe or translate, no times.
    assert vocabulary.prompt(hindi, False) == [
        50361,
        *vocabulary.encode("hello"),
        50258,
        50276,
        50359,
        50363,
    ]
    assert vocabulary.prompt(hindi, True) == [50258, 50276, 50358, 50363]


def test_recognition_needs_no_pytorch_and_writes_no_file(tiny_folder, speech):
    program = f"""
import os, sys
sys.modules["torch"] = None
import numpy as np
from scamshield.audio.asr import Options, load_recogniser
from scamshield.text import Language
stream = load_recogniser(Options(model={tiny_folder!r}, threads=1)).stream(Language.ENGLISH)
sys.addaudithook(lambda event, args: event == "open" and args[2] & (os.O_WRONLY | os.O_RDWR) and os._exit(3))
print(stream.feed(np.frombuffer(sys.stdin.buffer.read(), np.float32)).text, stream.finish().text)
"""

    done = subprocess.run(
        [sys.executable, "-B", "-c", program],
        input=speech.tobytes(),
        capture_output=True,
        check=True,
    )

    assert "tell" in bare(done.stdout.decode())
