"""The learned part of the default method: a small network that scores each candidate against leaving the word."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lexnorm_core.util.arrays import group_numbers, multiply_rows
from lexnorm_core.util.storage import Array

#: In nats. It keeps the odds from overflowing.
MAX_SCORE = 30


@dataclass(frozen=True)
class Network:
    """Has one rectified hidden layer. Leaving the word scores 0, and a softmax turns scores into confidences."""

    features: Sequence[str]
    mean: Array
    scale: Array
    hidden: Array
    hidden_bias: Array
    output: Array
    output_bias: Array

    def standardize(self, rows: Array) -> Array:
        standard: Array = (rows - self.mean) / self.scale
        return standard

    @cached_property
    def _on_raw_rows(self) -> tuple[Array, Array]:
        """The hidden layer, with the standardizing folded into it."""
        return self.hidden / self.scale[:, None], self.hidden_bias - (self.mean / self.scale) @ self.hidden

    def scores(self, rows: Array) -> Array:
        weights, biases = self._on_raw_rows
        scores: Array = np.vecdot(np.maximum(multiply_rows(rows, weights) + biases, 0), self.output) + self.output_bias
        return scores

    def confidences(self, rows: Array, sizes: Array) -> Array:
        """Returns the confidence in each candidate. `sizes` says how many of the rows each place has."""
        return confidences_of(self.scores(rows), sizes)


def confidences_of(scores: Array, sizes: Array) -> Array:
    odds = np.exp(np.minimum(scores, MAX_SCORE), dtype=float)
    places = group_numbers(sizes)
    confidences: Array = odds / (1 + np.bincount(places, odds))[places]
    return confidences
