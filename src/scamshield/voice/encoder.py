"""The first layers of Whisper's encoder on ONNX Runtime, run on just a clip's own length."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import onnxruntime
from numpy.typing import NDArray
from onnx import NodeProto, TensorProto, helper, numpy_helper
from safetensors import SafetensorError, safe_open

from scamshield.pretrained import ModelUnavailableError, fetch
from scamshield.voice.mel import BANDS, log_mel

_HEAD_WIDTH = 64
_PREFIX = "model.encoder."


class Encoder:
    """Turns speech into a vector for every 20 ms at each depth. Safe to share between threads."""

    def __init__(self, weights: Mapping[str, NDArray[Any]], layers: int) -> None:
        options = onnxruntime.SessionOptions()
        # Requests run side by side, so more threads for one of them would only add overhead.
        options.intra_op_num_threads = 1
        self._session = onnxruntime.InferenceSession(
            _Graph(weights).build(layers), options, providers=["CPUExecutionProvider"]
        )

    def __call__(self, samples: NDArray[np.float32]) -> NDArray[np.float32]:
        """Return (depth, frame, channel). Depth 0 is the convolutions, n the nth layer."""
        return np.stack(self._session.run(None, {"mel": log_mel(samples)[None]}))


def load_encoder(repository: str, layers: int) -> Encoder:
    """Read the first `layers` layers of a Whisper model, downloading it if need be."""
    path = fetch(repository, "model.safetensors")
    parts = ("conv", "embed_positions", *(f"layers.{layer}." for layer in range(layers)))
    wanted = tuple(_PREFIX + part for part in parts)
    try:
        with safe_open(path, framework="numpy") as file:
            names = [name for name in list(file.keys()) if name.startswith(wanted)]
            weights = {name.removeprefix(_PREFIX): file.get_tensor(name) for name in names}
        return Encoder(weights, layers)
    except (OSError, SafetensorError, KeyError) as error:
        raise ModelUnavailableError(
            f"{path} is damaged or is not a Whisper model ({error}); delete it to download it again"
        ) from error


class _Graph:
    """Writes the ONNX graph from the published weights, which spares users a PyTorch export."""

    def __init__(self, weights: Mapping[str, NDArray[Any]]) -> None:
        self._weights = weights
        self._width = len(weights["conv1.bias"])
        self._nodes: list[NodeProto] = []
        self._constants: list[TensorProto] = []

    def build(self, layers: int) -> bytes:
        state = "mel"
        for name, stride in (("conv1", 1), ("conv2", 2)):
            state = self._op("Conv", state, *self._pair(name), pads=[1, 1], strides=[stride])
            state = self._op("Gelu", state)
        state = self._op("Transpose", self._op("Squeeze", state, self._integers(0)))
        outputs = [state]
        positions = self._floats(self._weights["embed_positions.weight"])
        frames = self._op("Shape", state, end=1)
        state = self._op("Add", state, self._op("Slice", positions, self._integers(0), frames))
        for layer in range(layers):
            state = self._op("Add", state, self._attention(state, f"layers.{layer}.self_attn"))
            state = self._op("Add", state, self._feed_forward(state, f"layers.{layer}"))
            outputs.append(state)
        graph = helper.make_graph(
            self._nodes,
            "encoder",
            [helper.make_tensor_value_info("mel", TensorProto.FLOAT, [1, BANDS, "time"])],
            [helper.make_tensor_value_info(name, TensorProto.FLOAT, None) for name in outputs],
            self._constants,
        )
        model = helper.make_model(graph, opset_imports=[helper.make_opsetid("", 20)], ir_version=9)
        return bytes(model.SerializeToString())

    def _attention(self, state: str, name: str) -> str:
        normed = self._op("LayerNormalization", state, *self._pair(f"{name}_layer_norm"))
        heads = self._integers(-1, self._width // _HEAD_WIDTH, _HEAD_WIDTH)

        def project(part: str, order: list[int]) -> str:
            split = self._op("Reshape", self._linear(normed, f"{name}.{part}_proj"), heads)
            return self._op("Transpose", split, perm=order)

        scores = self._op("MatMul", project("q", [1, 0, 2]), project("k", [1, 2, 0]))
        shares = self._op("Softmax", self._op("Mul", scores, self._floats(_HEAD_WIDTH**-0.5)))
        mixed = self._op("MatMul", shares, project("v", [1, 0, 2]))
        mixed = self._op("Transpose", mixed, perm=[1, 0, 2])
        joined = self._op("Reshape", mixed, self._integers(-1, self._width))
        return self._linear(joined, f"{name}.out_proj")

    def _feed_forward(self, state: str, name: str) -> str:
        normed = self._op("LayerNormalization", state, *self._pair(f"{name}.final_layer_norm"))
        return self._linear(self._op("Gelu", self._linear(normed, f"{name}.fc1")), f"{name}.fc2")

    def _linear(self, state: str, name: str) -> str:
        return self._op("Gemm", state, *self._pair(name), transB=1)

    def _pair(self, name: str) -> tuple[str, str]:
        weight = self._weights[f"{name}.weight"]
        # The key projection has no bias.
        bias = self._weights.get(f"{name}.bias", np.zeros(len(weight)))
        return self._floats(weight), self._floats(bias)

    def _floats(self, values: NDArray[Any] | float) -> str:
        return self._constant(np.asarray(values, dtype=np.float32))

    def _integers(self, *values: int) -> str:
        return self._constant(np.array(values, dtype=np.int64))

    def _constant(self, values: NDArray[Any]) -> str:
        name = f"constant{len(self._constants)}"
        self._constants.append(numpy_helper.from_array(values, name))
        return name

    def _op(self, kind: str, *inputs: str, **attributes: Any) -> str:
        name = f"{kind}{len(self._nodes)}"
        self._nodes.append(helper.make_node(kind, inputs, [name], **attributes))
        return name
