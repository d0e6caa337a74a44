"""How much a string looks like the words of some list, judged by its runs of letters."""

from collections.abc import Iterable

import numpy as np

from lexnorm_core.util.storage import Array

# The low five bits of a code tell the letters apart, and make a space zero.
_SYMBOLS = 32
# The longest run that a table may have.
_MAX_ORDER = 4
_RUNS = _SYMBOLS**_MAX_ORDER
# It is added to the count of each pair, so that none is impossible.
_PAIR_SMOOTHING = 0.5
# In the estimate for a run, that for the run without its first letter counts for this many uses.
_WEIGHT_OF_SHORTER = 5
# The large tables hold a cost in one byte, in steps of this size.
_STEPS_IN_A_NAT = 16
_MAX_STEPS = 255


def fit_letters(words: Iterable[str], order: int = 3) -> Array:
    """Returns a table of log P(letter | those before it), for runs of `order` letters."""
    # The order of the words matters, since the spaces between them are counted too.
    gap = " " * (order - 1)
    text = gap.join(["", *sorted(word for word in words if word.isascii() and word.isalpha())]) + " "
    codes = np.frombuffer(text.encode(), np.uint8).astype(np.int64) % _SYMBOLS
    runs = np.lib.stride_tricks.sliding_window_view(codes, order) @ _SYMBOLS ** np.arange(order)[::-1]
    counts = np.bincount(runs, minlength=_SYMBOLS**order).reshape((_SYMBOLS,) * order)
    table: Array = np.log(_probabilities(counts)).ravel().astype(np.float32)
    return table


def _probabilities(counts: Array) -> Array:
    prior = _PAIR_SMOOTHING if counts.ndim == 2 else _WEIGHT_OF_SHORTER * _probabilities(counts.sum(axis=0))
    smoothed = counts + prior
    probabilities: Array = smoothed / smoothed.sum(axis=-1, keepdims=True)
    return probabilities


def fit_letter_costs(words: Iterable[str]) -> Array:
    """Returns a table for the longest runs, which `total_score` reads."""
    steps: Array = np.minimum(np.rint(-fit_letters(words, _MAX_ORDER) * _STEPS_IN_A_NAT), _MAX_STEPS)
    return steps.astype(np.uint8)


def letter_runs(word: str) -> list[int]:
    """Returns the run that ends at each letter, and at the end of the word, as a number."""
    runs = []
    run = 0
    for code in f"{word} ".encode():
        run = (run * _SYMBOLS + code % _SYMBOLS) % _RUNS
        runs.append(run)
    return runs


def letter_scores(table: memoryview, runs: list[int]) -> list[float]:
    """Returns the log probability of each run's last letter, by a table of `fit_letters`."""
    size = len(table)
    return [table[run % size] for run in runs]


def total_score(costs: memoryview, runs: list[int]) -> float:
    """Returns the log probability of a whole word, by a table of `fit_letter_costs`."""
    return -sum(map(costs.__getitem__, runs)) / _STEPS_IN_A_NAT
