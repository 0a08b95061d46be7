"""The detector's own parts: the front ends, the heads, the windows and loading."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from faster_whisper.feature_extractor import FeatureExtractor
from safetensors.numpy import save_file
from scipy.special import erf, expit, logit, softmax

from scamshield.audio import SAMPLE_RATE, find_speech
from scamshield.voice.detector import ModelUnavailableError, load_detector, windows
from scamshield.voice.encoder import Encoder, load_encoder
from scamshield.voice.excitation import excitation
from scamshield.voice.head import run_head
from scamshield.voice.mel import log_mel
from tests.voice.sounds import fan
from tests.voice.support import people, robot

WIDTH = 128


def noise(seconds):
    return fan(seconds, -20).astype(np.float32)


def small_whisper():
    """One layer of random weights under Whisper's names."""
    shapes = {"conv1": (WIDTH, 80, 3), "conv2": (WIDTH, WIDTH, 3), "embed_positions": (1500, WIDTH)}
    shapes |= {f"layers.0.self_attn.{part}_proj": (WIDTH, WIDTH) for part in ("q", "k", "v", "out")}
    shapes |= {"layers.0.fc1": (256, WIDTH), "layers.0.fc2": (WIDTH, 256)}
    shapes |= {"layers.0.self_attn_layer_norm": (WIDTH,), "layers.0.final_layer_norm": (WIDTH,)}
    rng = np.random.default_rng(0)
    weights = {
        f"{name}.weight": rng.normal(0, 1 if len(shape) == 1 else 0.1, shape)
        for name, shape in shapes.items()
    }
    biased = [name for name in shapes if not name.endswith(("k_proj", "positions"))]
    return weights | {f"{name}.bias": rng.normal(0, 0.1, shapes[name][0]) for name in biased}


def plain_encoder(weights, mel):
    """The same layer, written out in NumPy."""

    def gelu(x):
        return x * (1 + erf(x / 2**0.5)) / 2

    def convolve(x, name):
        padded = np.pad(x, ((0, 0), (1, 1)))
        taps = (
            weights[f"{name}.weight"][:, :, k] @ padded[:, k : k + x.shape[1]] for k in range(3)
        )
        return gelu(sum(taps) + weights[f"{name}.bias"][:, None])

    def linear(x, name):
        return x @ weights[f"layers.0.{name}.weight"].T + weights.get(f"layers.0.{name}.bias", 0)

    def norm(x, name):
        standard = (x - x.mean(1, keepdims=True)) / np.sqrt(x.var(1, keepdims=True) + 1e-5)
        return standard * weights[f"layers.0.{name}.weight"] + weights[f"layers.0.{name}.bias"]

    x = convolve(convolve(mel, "conv1"), "conv2")[:, ::2].T
    x = x + weights["embed_positions.weight"][: len(x)]
    parts = (
        np.hsplit(linear(norm(x, "self_attn_layer_norm"), f"self_attn.{p}_proj"), 2) for p in "qkv"
    )
    x = x + linear(
        np.hstack([softmax(q @ k.T / 8, axis=1) @ v for q, k, v in zip(*parts, strict=True)]),
        "self_attn.out_proj",
    )
    return x + linear(gelu(linear(norm(x, "final_layer_norm"), "fc1")), "fc2")


@pytest.mark.parametrize("seconds", [0.25, 1.01])
def test_the_graph_computes_whispers_encoder(seconds):
    weights, samples = small_whisper(), noise(seconds)
    expected = plain_encoder(weights, log_mel(samples))
    np.testing.assert_allclose(Encoder(weights, 1)(samples)[-1], expected, atol=1e-3)


def test_the_spectrogram_is_the_one_whisper_was_trained_on():
    samples = noise(1) - noise(1).mean()
    samples *= 0.05 / samples.std()
    expected = FeatureExtractor()(samples, padding=0)
    np.testing.assert_allclose(log_mel(samples), expected, atol=1e-3)


def test_excitation_tells_pulses_from_the_same_spectrum_with_its_phase_scrambled():
    pulses = (np.arange(SAMPLE_RATE) % 128 == 0).astype(np.float32)
    phases = np.exp(2j * np.pi * np.random.default_rng(0).random(SAMPLE_RATE // 2 + 1))
    scrambled = np.fft.irfft(np.fft.rfft(pulses) * phases).astype(np.float32)
    octaves, skew = np.median(excitation(pulses), axis=0)[[1, 3]]
    assert 2**octaves == pytest.approx(128, abs=1)
    assert skew > 4 * np.median(excitation(scrambled)[:, 3])


def test_serving_computes_the_network_that_was_trained():
    torch = pytest.importorskip("torch", reason="needs the train-voice extra")
    from training.voice.network import Design, Network

    frames = torch.randn(50, 7) * 3 + 1
    network = Network(frames[:5], Design()).eval()
    expected = network(frames[None]).item()
    assert run_head(network.weights(), frames.numpy()) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(("seconds", "count"), [(0.3, 1), (2.9, 1), (3.1, 2), (8, 4), (16, 8)])
def test_windows_cover_a_short_clip_once(seconds, count):
    speech = noise(seconds)
    assert len(windows(speech)) == count
    assert np.array_equal(np.concatenate(windows(speech)), speech)


def test_a_long_clip_costs_no_more_and_is_heard_to_its_end():
    speech = np.arange(600 * SAMPLE_RATE, dtype=np.float32)
    parts = windows(speech)
    assert sum(map(len, parts)) == 16 * SAMPLE_RATE
    assert (parts[0][0], parts[-1][-1]) == (speech[0], speech[-1])


@pytest.mark.parametrize("content", [None, b"", b"not a model"])
def test_a_missing_or_damaged_detector_is_named(tmp_path, content):
    path = tmp_path / "detector.safetensors"
    if content is not None:
        path.write_bytes(content)
    with pytest.raises(
        ModelUnavailableError, match=r"detector\.safetensors is not a voice detector"
    ):
        load_detector(path)


def test_a_backbone_that_is_damaged_or_not_whisper_is_named(tmp_path):
    path = tmp_path / "model.safetensors"
    save_file({"other": np.zeros(100, np.float32)}, path)
    for content in (path.read_bytes(), path.read_bytes()[:-9]):
        path.write_bytes(content)
        with pytest.raises(ModelUnavailableError, match="damaged or is not a Whisper model"):
            load_encoder(str(tmp_path), 1)


def test_the_score_is_the_mean_log_odds_of_the_windows(pulled_detector):
    score = pulled_detector.score(np.concatenate([robot(), noise(2)]))
    assert len(set(score.window_scores)) > 1
    assert score.p_synthetic == pytest.approx(expit(logit(score.window_scores).mean()))


@pytest.mark.parametrize("gain", [0.01, -1, 3])
def test_level_and_polarity_do_not_move_the_score(pulled_detector, gain):
    speech = find_speech(people("hi", 1)[0]).samples[: 2 * SAMPLE_RATE]
    expected = pulled_detector.score(speech).p_synthetic
    assert pulled_detector.score(speech * gain).p_synthetic == pytest.approx(expected, abs=0.005)


def test_threads_get_the_scores_that_one_thread_would(pulled_detector):
    clips = [noise(0.3 + 0.1 * number) for number in range(8)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(pulled_detector.score, clips)) == list(
            map(pulled_detector.score, clips)
        )


def test_flat_input_gets_a_number_and_too_little_is_refused(pulled_detector):
    assert 0 <= pulled_detector.score(np.zeros(SAMPLE_RATE, np.float32)).p_synthetic <= 1
    with pytest.raises(ValueError, match=r"at least 0\.1 s"):
        pulled_detector.score(np.zeros(0, np.float32))
