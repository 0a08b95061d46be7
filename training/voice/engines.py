"""Text-to-speech engines that widen the synthetic side of the training data."""

import json
import subprocess
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import onnxruntime
from scipy.signal import resample_poly

from scamshield.audio import SAMPLE_RATE, Samples
from scamshield.pretrained import fetch
from training.voice.codecs import read

KOKORO = "onnx-community/Kokoro-82M-v1.0-ONNX"
_KOKORO_VOICES = """af_alloy af_aoede af_bella af_heart af_jessica af_kore af_nicole af_nova
    af_river af_sarah af_sky am_adam am_echo am_eric am_fenrir am_liam am_michael am_onyx am_puck
    am_santa bf_alice bf_emma bf_isabella bf_lily bm_daniel bm_fable bm_george bm_lewis ef_dora
    em_alex ff_siwis hf_alpha hf_beta hm_omega hm_psi if_sara im_nicola jf_alpha jm_kumo pf_dora
    pm_alex zf_xiaobei zf_xiaoxiao zm_yunjian zm_yunxi"""
_KOKORO_HINDI_VOICES = ("hf_alpha", "hf_beta", "hm_omega", "hm_psi")
_PIPER_VOICES = (
    "en/en_US/ljspeech/medium/en_US-ljspeech-medium.onnx",
    "en/en_US/john/medium/en_US-john-medium.onnx",
    "en/en_GB/cori/high/en_GB-cori-high.onnx",
)
_FESTIVAL_VOICES = {
    "en": "cmu_us_slt_arctic_hts",
    "hi": "hindi_NSK_diphone",
    "te": "telugu_NSK_diphone",
}


def kokoro(text: str, language: str, rng: np.random.Generator, voices: str = KOKORO) -> Samples:
    """Speak in a blend of two voices. `voices` is a model or folder that has `voices/*.bin`."""
    vocabulary = _json(KOKORO, "tokenizer.json")["model"]["vocab"]
    tokens = [vocabulary[sound] for sound in _phonemes(text, language) if sound in vocabulary]
    names = rng.choice(_KOKORO_VOICES.split(), 2)
    if language != "en":
        names[1] = rng.choice(_KOKORO_HINDI_VOICES)
    first, second = (
        np.fromfile(fetch(voices, f"voices/{name}.bin"), np.float32).reshape(-1, 1, 256)
        for name in names
    )
    share = rng.beta(0.4, 0.4)
    inputs = {
        "input_ids": np.array([[0, *tokens, 0]]),
        "style": share * first[len(tokens)] + (1 - share) * second[len(tokens)],
        "speed": np.array([rng.uniform(0.9, 1.2)], np.float32),
    }
    return _resampled(_session(KOKORO, "onnx/model.onnx").run(None, inputs)[0], 24_000)


def piper(text: str, language: str, rng: np.random.Generator) -> Samples:
    """Speak with a VITS voice. Its English voices read the other languages' phonemes too."""
    voice = str(rng.choice(_PIPER_VOICES, p=[0.4, 0.45, 0.15]))
    config = _json("rhasspy/piper-voices", f"{voice}.json")
    ids = config["phoneme_id_map"]
    sounds = ["^", *(sound for sound in _phonemes(text, language) if sound in ids)]
    tokens = [token for sound in sounds for token in ids[sound] + ids["_"]] + ids["$"]
    inputs = {
        "input": np.array([tokens]),
        "input_lengths": np.array([len(tokens)]),
        # The noise in the sound, the length of a phoneme, and the noise in that length.
        "scales": rng.uniform([0.4, 0.9, 0.6], [0.9, 1.2, 1.0]).astype(np.float32),
    }
    samples = _session("rhasspy/piper-voices", voice).run(None, inputs)[0]
    return _resampled(samples, config["audio"]["sample_rate"])


def espeak(text: str, language: str, rng: np.random.Generator) -> Samples:
    """Speak with formant synthesis."""
    voice = f"{language}+{rng.choice(['m1', 'm3', 'm7', 'f2', 'f4', 'klatt'])}"
    pace, pitch = str(rng.integers(140, 190)), str(rng.integers(30, 70))
    return _run(["espeak-ng", "-v", voice, "-s", pace, "-p", pitch, "-w"], text)


def flite(text: str, language: str, rng: np.random.Generator) -> Samples:
    """Speak English with a statistical or diphone voice."""
    return _run(["flite", "-voice", str(rng.choice(["awb", "rms", "slt", "kal16"])), "-o"], text)


def festival(text: str, language: str, rng: np.random.Generator) -> Samples:
    """Speak English, Hindi or Telugu with a statistical or diphone voice."""
    return _run(["text2wave", "-eval", f"(voice_{_FESTIVAL_VOICES[language]})", "-o"], text)


def _run(command: list[str], text: str) -> Samples:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "speech.wav"
        subprocess.run([*command, str(path)], input=text.encode(), check=True, capture_output=True)
        return read(path.read_bytes())


def _phonemes(text: str, language: str) -> list[str]:
    sentences = _phonemiser().phonemize("en-us" if language == "en" else language, text)
    return [sound for sentence in sentences for sound in sentence]


@cache
def _phonemiser() -> Any:
    from piper.phonemize_espeak import EspeakPhonemizer

    return EspeakPhonemizer()


@cache
def _json(repository: str, filename: str) -> Any:
    return json.loads(fetch(repository, filename).read_text(encoding="utf-8"))


@cache
def _session(repository: str, filename: str) -> Any:
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    return onnxruntime.InferenceSession(fetch(repository, filename), options)


def _resampled(samples: Samples, rate: int) -> Samples:
    return np.asarray(resample_poly(samples.ravel(), SAMPLE_RATE, rate), dtype=np.float32)
