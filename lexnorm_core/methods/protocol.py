"""What a pipeline asks of a method."""

from collections.abc import Mapping, Sequence
from typing import Protocol

from lexnorm_core.ranking import Query, Ranking
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.util.storage import Array


class Method(Protocol):
    @property
    def min_confidence(self) -> Mapping[str, float]:
        """By kind of edit, the confidence below which the method abstains unless the user sets one."""

    @property
    def max_work(self) -> int:
        """The most work that one word can take."""

    def work(self, doc: Doc) -> Array:
        """Returns the work that each word will take, in the units of `budget.py`."""

    def rank(self, queries: Sequence[Query], threshold: float) -> list[list[Ranking]]:
        """Returns the rankings of each post. It may leave out those whose best confidence is under `threshold`."""
