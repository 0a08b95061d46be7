"""Gather the files of a Whisper model or fine-tune, from the hub or a folder."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from scamshield.pretrained import ModelUnavailableError, fetch

# A fine-tune nearly always keeps its parent's tokenizer, and often ships without this file.
_TOKENIZER_BY_VOCABULARY = {
    51864: "openai/whisper-tiny.en",
    51865: "openai/whisper-tiny",
    51866: "openai/whisper-large-v3",
}


@dataclass(frozen=True, slots=True)
class Checkpoint:
    """A model as it was published. `config` includes its generation settings."""

    config: dict[str, Any]
    weights: tuple[Path, ...]
    tokenizer: Path


def find_checkpoint(model: str) -> Checkpoint:
    """Return the files of `model`, downloading those that are not there yet."""
    config = _read_json(fetch(model, "config.json"))
    if config.get("model_type") != "whisper":
        raise ModelUnavailableError(f"{model} is not a Whisper model")
    weights = _weights(model)
    if generation := _optional(model, "generation_config.json"):
        config |= _read_json(generation)
    parent = _TOKENIZER_BY_VOCABULARY.get(config.get("vocab_size", 0), model)
    tokenizer = _optional(model, "tokenizer.json") or fetch(parent, "tokenizer.json")
    return Checkpoint(config, weights, tokenizer)


def _weights(model: str) -> tuple[Path, ...]:
    try:
        return (fetch(model, "model.safetensors"),)
    except ModelUnavailableError:
        index = _optional(model, "model.safetensors.index.json")
        if index is None:
            raise
    shards = sorted(set(_read_json(index).get("weight_map", {}).values()))
    return tuple(fetch(model, shard) for shard in shards)


def _optional(model: str, filename: str) -> Path | None:
    try:
        return fetch(model, filename)
    except ModelUnavailableError:
        return None


def _read_json(path: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(path.read_bytes()))
    except (OSError, TypeError, ValueError) as error:
        raise ModelUnavailableError(f"{path} is damaged ({error})") from error
