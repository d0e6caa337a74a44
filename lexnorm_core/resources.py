"""The lexicon and the models that every stage of a pipeline reads."""

from collections.abc import Callable
from functools import cached_property
from typing import TypeVar, cast

import numpy as np

from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.lm.context_model import REACH, ContextModel, shipped_weights
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.util.storage import Array

_Part = TypeVar("_Part")


class Resources:
    def __init__(self, lexicon: Lexicon) -> None:
        self.lexicon = lexicon
        self._shared: dict[object, object] = {}

    @cached_property
    def context_model(self) -> ContextModel:
        return ContextModel(shipped_weights(), self.lexicon.ids, self.lexicon.word_classes())

    def shared(self, build: Callable[[Lexicon], _Part]) -> _Part:
        """Returns the one object that `build` makes from the lexicon, so that the stages share what it has cached."""
        if build not in self._shared:
            self._shared[build] = build(self.lexicon)
        return cast("_Part", self._shared[build])

    def context_of(self, doc: Doc, first: int, last: int) -> Array:
        """Returns the context model's input for one run of words, as a matrix of one row."""
        return np.array([self.lexicon.ids_of(doc.context(first, last, REACH))])
