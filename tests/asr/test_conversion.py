"""Converting checkpoints, on a Whisper of random weights that is eight channels wide."""

import json
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from safetensors.numpy import save_file
from tokenizers import Tokenizer, models

from scamshield.audio.asr import Options, conversion, load_recogniser
from scamshield.audio.asr.conversion import converted
from scamshield.pretrained import ModelUnavailableError
from scamshield.text import Language

TOKENS = [
    "a",
    *(
        f"<|{name}|>"
        for name in [
            "endoftext",
            "startoftranscript",
            "en",
            "translate",
            "nospeech",
            "notimestamps",
        ]
    ),
]


def weights() -> dict[str, np.ndarray]:
    shapes = {"encoder.conv1": (8, 80, 3), "encoder.conv2": (8, 8, 3)}
    for stack, kinds in (("encoder", ["self_attn"]), ("decoder", ["self_attn", "encoder_attn"])):
        at = f"{stack}.layers.0"
        shapes |= {
            f"{stack}.layer_norm": (8,),
            f"{at}.final_layer_norm": (8,),
            f"{at}.fc1": (8, 8),
            f"{at}.fc2": (8, 8),
        }
        for kind in kinds:
            shapes |= {f"{at}.{kind}_layer_norm": (8,)} | {
                f"{at}.{kind}.{part}_proj": (8, 8) for part in ("q", "k", "v", "out")
            }
    named = {f"{name}.weight": shape for name, shape in shapes.items()}
    named |= {f"{name}.bias": shape[:1] for name, shape in shapes.items() if "k_proj" not in name}
    named |= {
        "encoder.embed_positions.weight": (1500, 8),
        "decoder.embed_positions.weight": (448, 8),
        "decoder.embed_tokens.weight": (10, 8),
    }
    rng = np.random.default_rng(0)
    # Eighths, which every float format holds exactly.
    return {
        f"model.{name}": (rng.integers(1, 9, shape) / 8).astype(np.float32)
        for name, shape in named.items()
    }


@pytest.fixture
def source(tmp_path, monkeypatch) -> Path:
    monkeypatch.setattr(conversion, "models_dir", lambda: tmp_path / "cache")
    monkeypatch.setattr("huggingface_hub.constants.HF_HUB_OFFLINE", True)
    folder = tmp_path / "fine-tune"
    folder.mkdir()
    sizes = {
        f"{stack}_{part}": 1
        for stack in ("encoder", "decoder")
        for part in ("layers", "attention_heads")
    }
    (folder / "config.json").write_text(
        json.dumps({"model_type": "whisper", "vocab_size": 10} | sizes)
    )
    Tokenizer(models.BPE({token: n for n, token in enumerate(TOKENS)}, [])).save(
        str(folder / "tokenizer.json")
    )
    save_file(weights(), folder / "model.safetensors")
    return folder


def model_bytes(source: Path) -> bytes:
    return (converted(str(source)) / "model.bin").read_bytes()


def test_workers_that_start_together_convert_once(source, monkeypatch):
    written, write = [], conversion._write
    monkeypatch.setattr(conversion, "_write", lambda *args: written.append(write(*args)))

    with ThreadPoolExecutor(4) as pool:
        (folder,) = set(pool.map(converted, [str(source)] * 4))

    assert len(written) == 1
    assert json.loads((folder / "vocabulary.json").read_text()) == [
        *TOKENS,
        "<|0.00|>",
        "<|0.02|>",
        "<|0.04|>",
    ]
    assert converted(str(folder)) == folder


def test_half_precision_shards_give_the_same_model(source):
    whole, items = model_bytes(source), list(weights().items())
    (source / "model.safetensors").unlink()
    save_file({name: values.astype(np.float16) for name, values in items[:9]}, source / "a")
    save_file(
        {name: (values.view(np.uint32) >> 16).astype(np.uint16) for name, values in items[9:]},
        source / "b",
    )
    raw = (source / "b").read_bytes()
    end = 8 + int.from_bytes(raw[:8], "little")
    header = raw[8:end].replace(b'"U16"', b'"BF16"')
    (source / "b").write_bytes(len(header).to_bytes(8, "little") + header + raw[end:])
    (source / "model.safetensors.index.json").write_text(
        json.dumps({"weight_map": {"x": "a", "y": "b"}})
    )

    assert model_bytes(source) == whole


def test_a_retrained_folder_is_converted_again(source):
    before = model_bytes(source)
    save_file({name: -values for name, values in weights().items()}, source / "model.safetensors")

    assert model_bytes(source) != before


def test_what_a_killed_conversion_left_is_not_used(source):
    whole, folder = model_bytes(source), converted(str(source))
    partial = folder.rename(f"{folder}.partial")
    (partial / "model.bin").write_bytes(b"half")

    assert (model_bytes(source), partial.exists()) == (whole, False)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("config.json", '{"model_type": "bert"}', "not a Whisper model"),
        ("config.json", "{", "damaged"),
        ("model.safetensors", "cut short", "could not convert"),
        ("model.safetensors", None, "has no model.safetensors"),
    ],
)
def test_a_bad_checkpoint_names_the_cause_and_leaves_no_model(source, name, content, cause):
    (source / name).write_text(content) if content else (source / name).unlink()

    with pytest.raises(ModelUnavailableError, match=cause):
        load_recogniser(Options(model=str(source)))
    assert not list(source.parent.glob("cache/converted/*/*"))


def test_a_damaged_conversion_says_what_to_delete(source):
    (converted(str(source)) / "model.bin").write_bytes(b"")

    with pytest.raises(ModelUnavailableError, match="delete the folder"):
        load_recogniser(Options(model=str(source)))


def test_an_english_only_model_is_refused_for_another_language(source):
    other = shutil.copytree(source, source.with_name("english-only"))

    with pytest.raises(
        ModelUnavailableError, match="english-only knows only English, but is set for Hindi"
    ):
        load_recogniser(Options(model=str(source), models={Language.HINDI: str(other)}))
