"""The methods, by the names that `--method` takes."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from lexnorm_core.methods.default.default import DefaultMethod
from lexnorm_core.methods.default.ranker import load_ranker, shipped_ranker
from lexnorm_core.methods.protocol import Method
from lexnorm_core.methods.published import carvalho, cspell, dirkson, fivez, kilicoglu
from lexnorm_core.methods.published.vectors import Vectors, choose_vectors
from lexnorm_core.resources import Resources

PUBLISHED: dict[str, Callable[[Vectors | None], Method]] = {
    "dirkson": partial(dirkson.Dirkson, distance="relative"),
    "dirkson-absolute": partial(dirkson.Dirkson, distance="absolute"),
    "dirkson-weighted": partial(dirkson.Dirkson, distance="weighted"),
    "fivez": fivez.Fivez,
    "noisy-channel": fivez.NoisyChannel,
    "kilicoglu": kilicoglu.Kilicoglu,
    "cspell": cspell.CSpell,
    "carvalho": carvalho.Carvalho,
}


def build_method(name: str, resources: Resources, model: Path | None, vectors: Path | str | None) -> Method:
    if name in PUBLISHED:
        return PUBLISHED[name](choose_vectors(vectors))
    return DefaultMethod(resources, load_ranker(model) if model else shipped_ranker())
