"""Converts RoBERTa's weights to CTranslate2's 8-bit form. CTranslate2's own converter would need PyTorch."""

import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import orjson
from ctranslate2.specs import common_spec, transformer_spec
from huggingface_hub import cached_assets_path
from safetensors.numpy import load_file

from lexnorm_core.errors import LexnormError
from lexnorm_core.lm.masked.files import MODEL_NAME, ModelFiles
from lexnorm_core.util.storage import Arrays, quantized, save_arrays

HEAD_FILE = "head.npz"
HEAD_KIND = "language model head"
# RoBERTa numbers its positions from the one after its padding token's.
_FIRST_POSITION = 2


def converted_folder(files: ModelFiles) -> Path:
    """Returns the folder of the converted model. It is made once, beside Hugging Face's cache."""
    try:
        folder = cached_assets_path("lexnorm") / files.checksum
        if not folder.is_dir():
            with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
                partial = Path(scratch, "model")
                partial.mkdir()
                _convert(files, partial)
                # Another process may have got there first.
                with suppress(OSError):
                    partial.rename(folder)
    except OSError as error:
        raise LexnormError(f"cannot keep the language model in {error.filename}: set HF_HOME to a folder") from error
    return folder


def _convert(files: ModelFiles, folder: Path) -> None:
    try:
        config = orjson.loads(files.config.read_bytes())
        weights = {name: array.astype(np.float32, copy=False) for name, array in load_file(files.weights).items()}
        # The head goes first, since optimizing changes the weights that it shares with the encoder.
        head = _head(weights)
        encoder = _encoder(config, weights)
    except Exception as error:  # A damaged file raises errors of many types.
        raise LexnormError(f"{files.weights.parent} does not hold a RoBERTa model such as {MODEL_NAME}") from error
    save_arrays(folder / HEAD_FILE, HEAD_KIND, head, compress=False)
    encoder.validate()
    encoder.optimize("int8")
    encoder.save(str(folder))


def _head(weights: Arrays) -> Arrays:
    return {
        "dense": np.ascontiguousarray(weights["lm_head.dense.weight"].T),
        "dense_bias": weights["lm_head.dense.bias"],
        "norm": weights["lm_head.layer_norm.weight"],
        "norm_bias": weights["lm_head.layer_norm.bias"],
        "output_bias": weights["lm_head.bias"],
        **quantized("output", weights["roberta.embeddings.word_embeddings.weight"]),
    }


def _encoder(config: dict[str, Any], weights: Arrays) -> Any:
    def set_norm(spec: Any, name: str) -> None:
        spec.gamma = weights[f"roberta.{name}.LayerNorm.weight"]
        spec.beta = weights[f"roberta.{name}.LayerNorm.bias"]

    def set_linear(spec: Any, *names: str) -> None:
        spec.weight = np.concatenate([weights[f"roberta.{name}.weight"] for name in names])
        spec.bias = np.concatenate([weights[f"roberta.{name}.bias"] for name in names])

    encoder = transformer_spec.TransformerEncoderSpec(
        config["num_hidden_layers"],
        config["num_attention_heads"],
        pre_norm=False,
        activation=common_spec.Activation.GELU,
        layernorm_embedding=True,
    )
    encoder.scale_embeddings = False
    encoder.embeddings[0].weight = weights["roberta.embeddings.word_embeddings.weight"]
    # There is one type of token, so its embedding can be added to those of the positions.
    positions = weights["roberta.embeddings.position_embeddings.weight"][_FIRST_POSITION:]
    encoder.position_encodings.encodings = positions + weights["roberta.embeddings.token_type_embeddings.weight"][0]
    set_norm(encoder.layernorm_embedding, "embeddings")
    for number, layer in enumerate(encoder.layer):
        own = f"encoder.layer.{number}"
        projections = [f"{own}.attention.self.{name}" for name in ("query", "key", "value")]
        set_linear(layer.self_attention.linear[0], *projections)
        set_linear(layer.self_attention.linear[1], f"{own}.attention.output.dense")
        set_norm(layer.self_attention.layer_norm, f"{own}.attention.output")
        set_linear(layer.ffn.linear_0, f"{own}.intermediate.dense")
        set_linear(layer.ffn.linear_1, f"{own}.output.dense")
        set_norm(layer.ffn.layer_norm, f"{own}.output")

    model = transformer_spec.TransformerEncoderModelSpec(encoder)
    # The model is given ids, so its tokens need no names.
    model.register_vocabulary([str(token) for token in range(config["vocab_size"])])
    model.config.unk_token = "0"
    model.config.layer_norm_epsilon = config["layer_norm_eps"]
    return model
