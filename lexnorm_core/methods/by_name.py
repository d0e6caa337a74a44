"""The methods, by the names that `--method` takes."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from lexnorm_core.errors import LexnormError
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


class Models(NamedTuple):
    """The user's own models. None stands for the usual one."""

    ranker: Path | None = None
    vectors: Path | str | None = None
    language_model: Path | None = None


def build_method(name: str, resources: Resources, models: Models) -> Method:
    if name in PUBLISHED:
        return PUBLISHED[name](choose_vectors(models.vectors))
    ranker = load_ranker(models.ranker) if models.ranker else shipped_ranker()
    if name == "default":
        return DefaultMethod(resources, ranker)
    try:
        from lexnorm_core.methods.careful.careful import CarefulMethod
    except ModuleNotFoundError as error:
        raise LexnormError(
            f'the careful method needs {error.name}: run pip install ".[careful]" in a checkout'
        ) from error
    return CarefulMethod(resources, ranker, models.language_model)
