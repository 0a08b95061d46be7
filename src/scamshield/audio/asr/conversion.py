"""Turn a published Whisper checkpoint into an int8 CTranslate2 model, without PyTorch."""

import hashlib
import shutil
from pathlib import Path
from typing import Any

import numpy as np
import safetensors
from ctranslate2.specs import WhisperSpec
from filelock import FileLock
from numpy.typing import NDArray
from tokenizers import Tokenizer

from scamshield.audio.asr.checkpoint import Checkpoint, find_checkpoint
from scamshield.pretrained import ModelUnavailableError, fetch, models_dir

_Weights = dict[str, NDArray[np.float32]]

# Raise it when a change here makes earlier conversions wrong.
_FORMAT = 1
_FLOATS = {"F16": "<f2", "F32": "<f4", "F64": "<f8"}


def converted(model: str) -> Path:
    """Return the folder of `model` in CTranslate2's format, downloading and converting it once.

    `model` is a name on the hub or a folder. Other processes wait for the one that converts, and
    the folder gets its name only when it is whole.
    """
    if (Path(model) / "model.bin").is_file():
        return fetch(model, "tokenizer.json").parent
    checkpoint = find_checkpoint(model)
    folder = models_dir() / "converted" / f"{Path(model).name}-{_fingerprint(checkpoint)}"
    if folder.is_dir():
        return folder
    partial = folder.with_name(f"{folder.name}.partial")
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(f"{folder}.lock"):
            if not folder.is_dir():
                # A process that was killed while it converted leaves this behind.
                shutil.rmtree(partial, ignore_errors=True)
                partial.mkdir()
                try:
                    _write(checkpoint, partial)
                    partial.rename(folder)
                finally:
                    shutil.rmtree(partial, ignore_errors=True)
    except Exception as error:
        # The tokenizer and weight readers raise plain exceptions with no common base.
        raise ModelUnavailableError(
            f"could not convert {model} as a Whisper model: {type(error).__name__}: {error}"
        ) from error
    return folder


def _fingerprint(checkpoint: Checkpoint) -> str:
    """Changes with the checkpoint, so that a retrained folder is converted again."""
    files = [(str(p.resolve()), p.stat().st_size, p.stat().st_mtime_ns) for p in checkpoint.weights]
    return hashlib.sha256(repr((_FORMAT, checkpoint.config, files)).encode()).hexdigest()[:12]


def _write(checkpoint: Checkpoint, folder: Path) -> None:
    config, weights = checkpoint.config, _read(checkpoint.weights)
    layers, heads = config["decoder_layers"], config["decoder_attention_heads"]
    spec = WhisperSpec(config["encoder_layers"], config["encoder_attention_heads"], layers, heads)
    _fill_stack(spec.encoder, weights, "encoder")
    _fill_stack(spec.decoder, weights, "decoder")
    _fill_linear(spec.encoder.conv1, weights, "encoder.conv1")
    _fill_linear(spec.encoder.conv2, weights, "encoder.conv2")
    spec.decoder.embeddings.weight = weights["decoder.embed_tokens.weight"]
    spec.decoder.projection.weight = weights.get("proj_out.weight", spec.decoder.embeddings.weight)

    tokens = _vocabulary(checkpoint.tokenizer, config["vocab_size"])
    spec.register_vocabulary(tokens)
    first, end = tokens.index("<|startoftranscript|>") + 1, tokens.index("<|translate|>")
    spec.config.lang_ids = list(range(first, end))
    spec.config.suppress_ids = config.get("suppress_tokens") or []
    spec.config.suppress_ids_begin = config.get("begin_suppress_tokens") or []
    # Where a model names no heads that follow the audio, Whisper uses its upper half.
    upper_half = [(layer, head) for layer in range(layers // 2, layers) for head in range(heads)]
    named = [pair for pair in config.get("alignment_heads") or [] if pair[0] < layers]
    spec.config.alignment_heads = named or upper_half
    spec.validate()
    spec.optimize(quantization="int8")
    spec.save(str(folder))
    shutil.copyfile(checkpoint.tokenizer, folder / "tokenizer.json")


def _read(paths: tuple[Path, ...]) -> _Weights:
    weights = {}
    for path in paths:
        for name, tensor in safetensors.deserialize(path.read_bytes()):  # type: ignore[no-untyped-call]
            if tensor["dtype"] == "BF16":
                # NumPy has no such type; it is the upper half of a float32.
                values = (np.frombuffer(tensor["data"], "<u2").astype("<u4") << 16).view("<f4")
            else:
                values = np.frombuffer(tensor["data"], _FLOATS[tensor["dtype"]])
            shaped = values.reshape(tensor["shape"])
            weights[name.removeprefix("model.")] = shaped.astype(np.float32, copy=False)
    return weights


def _vocabulary(tokenizer: Path, size: int) -> list[str]:
    ids = Tokenizer.from_file(str(tokenizer)).get_vocab()
    tokens = sorted(ids, key=ids.__getitem__)
    # Older tokenizers leave out the time stamps, which end the vocabulary.
    return tokens + [f"<|{step * 0.02:.2f}|>" for step in range(size - len(tokens))]


def _fill_stack(stack: Any, weights: _Weights, name: str) -> None:
    stack.position_encodings.encodings = weights[f"{name}.embed_positions.weight"]
    _fill_norm(stack.layer_norm, weights, f"{name}.layer_norm")
    for index, layer in enumerate(stack.layer):
        at = f"{name}.layers.{index}"
        _fill_attention(layer.self_attention, weights, f"{at}.self_attn", "q k v", "out")
        if name == "decoder":
            _fill_attention(layer.attention, weights, f"{at}.encoder_attn", "q", "k v", "out")
        _fill_norm(layer.ffn.layer_norm, weights, f"{at}.final_layer_norm")
        _fill_linear(layer.ffn.linear_0, weights, f"{at}.fc1")
        _fill_linear(layer.ffn.linear_1, weights, f"{at}.fc2")


def _fill_attention(attention: Any, weights: _Weights, name: str, *fused: str) -> None:
    _fill_norm(attention.layer_norm, weights, f"{name}_layer_norm")
    for linear, parts in zip(attention.linear, fused, strict=True):
        _fill_linear(linear, weights, *(f"{name}.{part}_proj" for part in parts.split()))


def _fill_linear(linear: Any, weights: _Weights, *names: str) -> None:
    parts = {name: weights[f"{name}.weight"] for name in names}
    linear.weight = np.concatenate(list(parts.values()))
    # The key projection has no bias.
    linear.bias = np.concatenate(
        [weights.get(f"{name}.bias", np.zeros(len(w), np.float32)) for name, w in parts.items()]
    )


def _fill_norm(norm: Any, weights: _Weights, name: str) -> None:
    norm.gamma, norm.beta = weights[f"{name}.weight"], weights[f"{name}.bias"]
