"""A file of networks, one for each task. The default method's is its ranker."""

from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path

import numpy as np

from lexnorm_core.errors import LexnormError
from lexnorm_core.methods.default.extractors import TASKS
from lexnorm_core.methods.default.network import Network
from lexnorm_core.util.storage import SHIPPED, Array, Arrays, load_arrays, pack_words, save_arrays, unpack_words

Ranker = Mapping[str, Network]

_KIND = "ranker"
# The arrays with a row for each feature, and what gives a feature no weight.
_BY_FEATURE = {"mean": 0.0, "scale": 1.0, "hidden": 0.0}
_BY_UNIT = ("hidden_bias", "output", "output_bias")


def save_ranker(path: Path, ranker: Ranker, kind: str = _KIND) -> None:
    arrays = {f"{task}.features": pack_words(network.features) for task, network in ranker.items()}
    for task, network in ranker.items():
        arrays |= {f"{task}.{name}": getattr(network, name) for name in (*_BY_FEATURE, *_BY_UNIT)}
    save_arrays(path, kind, arrays)


def load_ranker(path: Path) -> Ranker:
    return load_networks(path, _KIND, TASKS)


@cache
def shipped_ranker() -> Ranker:
    return load_ranker(SHIPPED / "ranker.npz")


def load_networks(path: Path, kind: str, tasks: Mapping[str, Sequence[str]]) -> Ranker:
    """`tasks` has the names of the features that each network will be given."""
    arrays = load_arrays(path, kind)
    try:
        return {task: _network(arrays, task, features) for task, features in tasks.items()}
    except (KeyError, ValueError) as error:
        raise LexnormError(f"{path} is damaged, or is from a later release: {error} is not understood") from error


def _network(arrays: Arrays, task: str, features: Sequence[str]) -> Network:
    """Matches features by name, and gives no weight to those that the file predates. So old files keep working."""
    rows = [features.index(name) for name in unpack_words(arrays[f"{task}.features"])]

    def by_feature(stored: Array, absent: float) -> Array:
        full = np.full((len(features), *stored.shape[1:]), absent, np.float32)
        full[rows] = stored
        return full

    return Network(
        features,
        **{name: by_feature(arrays[f"{task}.{name}"], absent) for name, absent in _BY_FEATURE.items()},
        **{name: arrays[f"{task}.{name}"] for name in _BY_UNIT},
    )
