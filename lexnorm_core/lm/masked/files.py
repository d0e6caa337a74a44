"""Finds the model's files: on Hugging Face, or in a folder that the user gives."""

import hashlib
import logging
from functools import cache
from pathlib import Path
from typing import NamedTuple

from lexnorm_core.errors import LexnormError
from lexnorm_core.util.storage import checksum_of_file

log = logging.getLogger(__name__)

#: The careful method's networks are fitted to this model's scores.
MODEL_NAME = "FacebookAI/roberta-base"
MODEL_REVISION = "e2da8e2f811d1448a5b465c236feacd80ffbac7b"
_FILE_NAMES = ("config.json", "tokenizer.json", "model.safetensors")


class ModelFiles(NamedTuple):
    config: Path
    tokenizer: Path
    weights: Path
    #: A SHA-256 that covers all three.
    checksum: str


@cache
def model_files(folder: Path | None) -> ModelFiles:
    """With no folder, it downloads the model unless Hugging Face's cache has it."""
    config, tokenizer, weights = [Path(folder, name) if folder else _downloaded(name) for name in _FILE_NAMES]
    for path in (config, tokenizer, weights):
        if not path.is_file():
            raise LexnormError(f"{folder} has no {path.name}: it must hold {', '.join(_FILE_NAMES)} of {MODEL_NAME}")
    checksums = "".join(map(checksum_of_file, (config, tokenizer, weights)))
    return ModelFiles(config, tokenizer, weights, hashlib.sha256(checksums.encode()).hexdigest())


def _downloaded(name: str) -> Path:
    from huggingface_hub import hf_hub_download, try_to_load_from_cache

    cached = try_to_load_from_cache(MODEL_NAME, name, revision=MODEL_REVISION)
    if isinstance(cached, str):
        return Path(cached)
    log.warning("Downloading %s of %s. This happens once, and takes 500 MB in all.", name, MODEL_NAME)
    try:
        return Path(hf_hub_download(MODEL_NAME, name, revision=MODEL_REVISION))
    except Exception as error:  # The client raises its own errors, and those of its HTTP library.
        raise LexnormError(
            f"cannot download {MODEL_NAME} from Hugging Face ({type(error).__name__}). Try again, or put its "
            f"{', '.join(_FILE_NAMES)} in a folder and give that to --language-model"
        ) from error
