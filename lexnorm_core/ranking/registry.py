"""The methods, by the names that `--method` takes."""

from collections.abc import Callable
from functools import partial

from lexnorm_core.options import Options
from lexnorm_core.ranking.default.method import DefaultMethod
from lexnorm_core.ranking.default.model import load_model, shipped_model
from lexnorm_core.ranking.method import Knowledge, Method
from lexnorm_core.ranking.published import carvalho, cspell, dirkson, fivez, kilicoglu
from lexnorm_core.ranking.published.shared import Shared
from lexnorm_core.ranking.published.vectors import choose_vectors

_PUBLISHED: dict[str, Callable[[Shared], Method]] = {
    "dirkson": partial(dirkson.Dirkson, distance="relative"),
    "dirkson-absolute": partial(dirkson.Dirkson, distance="absolute"),
    "dirkson-weighted": partial(dirkson.Dirkson, distance="weighted"),
    "fivez": fivez.Fivez,
    "noisy-channel": fivez.NoisyChannel,
    "kilicoglu": kilicoglu.Kilicoglu,
    "cspell": cspell.CSpell,
    "carvalho": carvalho.Carvalho,
}


def build_method(options: Options, knowledge: Knowledge) -> Method:
    if options.method == "default":
        return DefaultMethod(knowledge, load_model(options.model) if options.model else shipped_model())
    return _PUBLISHED[options.method](Shared(knowledge, choose_vectors(options.vectors)))
