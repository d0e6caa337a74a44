"""The lexicon and the models that every stage of a pipeline reads."""

from functools import cached_property

import numpy as np

from lexnorm_core.language.context import REACH, ContextModel, shipped_weights
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.spelling.candidates import CandidateFinder
from lexnorm_core.storage import Array
from lexnorm_core.tokens.doc import Doc


class Resources:
    def __init__(self, lexicon: Lexicon) -> None:
        self.lexicon = lexicon

    @cached_property
    def context_model(self) -> ContextModel:
        return ContextModel(shipped_weights(), self.lexicon.ids, self.lexicon.word_classes())

    @cached_property
    def finder(self) -> CandidateFinder:
        """The method and the watch list share it, so that no word is searched for twice."""
        return CandidateFinder(self.lexicon)

    def context_of(self, doc: Doc, first: int, last: int) -> Array:
        """Returns the context model's input for one run of words, as a matrix of one row."""
        return np.array([self.lexicon.ids_of(doc.context(first, last, REACH))])
