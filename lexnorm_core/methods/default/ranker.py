"""A ranker file: one network for each task."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path

import numpy as np

from lexnorm_core.errors import LexnormError
from lexnorm_core.methods.default.extractors import TASKS
from lexnorm_core.methods.default.network import Network
from lexnorm_core.util.storage import SHIPPED, Array, Arrays, load_arrays, pack_words, save_arrays, unpack_words

Ranker = Mapping[str, Network]

_BY_FEATURE = {"mean": 0.0, "scale": 1.0, "hidden": 0.0}
_BY_UNIT = ("hidden_bias", "output", "output_bias")


def save_ranker(path: Path, ranker: Ranker) -> None:
    arrays = {f"{task}.features": pack_words(network.features) for task, network in ranker.items()}
    for task, network in ranker.items():
        arrays |= {f"{task}.{name}": getattr(network, name) for name in (*_BY_FEATURE, *_BY_UNIT)}
    save_arrays(path, "ranker", arrays)


def load_ranker(path: Path) -> Ranker:
    arrays = load_arrays(path, "ranker")
    try:
        return {task: _network(arrays, task) for task in TASKS}
    except (KeyError, ValueError) as error:
        raise LexnormError(f"{path} is damaged, or is from a later release: {error} is not understood") from error


@cache
def shipped_ranker() -> Ranker:
    return load_ranker(SHIPPED / "ranker.npz")


def _network(arrays: Arrays, task: str) -> Network:
    """Matches features by name, and gives no weight to those that the file predates. So old files keep working."""
    features = TASKS[task]
    places = [features.index(name) for name in unpack_words(arrays[f"{task}.features"])]

    def by_feature(stored: Array, absent: float) -> Array:
        full = np.full((len(features), *stored.shape[1:]), absent, np.float32)
        full[places] = stored
        return full

    return Network(
        features,
        **{name: by_feature(arrays[f"{task}.{name}"], absent) for name, absent in _BY_FEATURE.items()},
        **{name: arrays[f"{task}.{name}"] for name in _BY_UNIT},
    )
