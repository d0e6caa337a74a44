"""The methods, by the names that `--method` takes."""

from collections.abc import Callable
from functools import partial

from lexnorm_core.baselines import carvalho, cspell, dirkson, fivez, kilicoglu
from lexnorm_core.baselines.vectors import Vectors, choose_vectors
from lexnorm_core.method import Method
from lexnorm_core.options import Options
from lexnorm_core.resources import Resources
from lexnorm_core.spelling.method import DefaultMethod
from lexnorm_core.spelling.ranker import load_ranker, shipped_ranker

_PUBLISHED: dict[str, Callable[[Vectors | None], Method]] = {
    "dirkson": partial(dirkson.Dirkson, distance="relative"),
    "dirkson-absolute": partial(dirkson.Dirkson, distance="absolute"),
    "dirkson-weighted": partial(dirkson.Dirkson, distance="weighted"),
    "fivez": fivez.Fivez,
    "noisy-channel": fivez.NoisyChannel,
    "kilicoglu": kilicoglu.Kilicoglu,
    "cspell": cspell.CSpell,
    "carvalho": carvalho.Carvalho,
}


def build_method(options: Options, resources: Resources) -> Method:
    if options.method == "default":
        return DefaultMethod(resources, load_ranker(options.model) if options.model else shipped_ranker())
    return _PUBLISHED[options.method](choose_vectors(options.vectors))
