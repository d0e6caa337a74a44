"""The learned part of the default method: a small network that scores each candidate against leaving the word."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from math import exp
from typing import NamedTuple

import numpy as np

from lexnorm_core.storage import Array

HIGHEST_SCORE = 30


class Question(NamedTuple):
    """Should the words from `first` to `last` be one of `options`? Each option has a row of evidence."""

    first: int
    last: int
    options: list[str]
    rows: Sequence[tuple[float, ...]]


def leads(odds: Sequence[float], no_rival: float, most: float) -> list[float]:
    """How far each option's odds are ahead of those of its best rival, or behind them."""
    best, second, *_ = sorted([*odds, no_rival], reverse=True)
    return [max(-most, min(most, own - (second if own == best else best))) for own in odds]


@dataclass(frozen=True)
class Network:
    """One rectified hidden layer. Leaving the word scores 0, and a softmax turns scores into confidences."""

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
        """The hidden layer with the standardizing folded into it."""
        return self.hidden / self.scale[:, None], self.hidden_bias - (self.mean / self.scale) @ self.hidden

    def scores(self, rows: Sequence[Sequence[float]]) -> Array:
        weights, biases = self._on_raw_rows
        inputs = np.fromiter(chain.from_iterable(rows), np.float32, len(rows) * len(weights)).reshape(len(rows), -1)
        scores: Array = np.maximum(inputs.dot(weights) + biases, 0).dot(self.output) + self.output_bias
        return scores

    def confidences(self, questions: Sequence[Question]) -> list[list[float]]:
        rows = [row for question in questions for row in question.rows]
        odds = [exp(min(score, HIGHEST_SCORE)) for score in self.scores(rows).tolist()]
        answers, start = [], 0
        for question in questions:
            own = odds[start : start + len(question.rows)]
            total = 1 + sum(own)
            answers.append([value / total for value in own])
            start += len(own)
        return answers
