"""A trigram model of health text, kept as sorted arrays and searched in place."""

from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lexnorm_core.storage import Array, Arrays

# The model's vocabulary starts with these ids, then the number token and the words.
UNKNOWN, STOP_ID, PAUSE_ID = 0, 1, 2
STEPS_IN_A_NAT = 8
_DISCOUNT = 0.8
_RAREST_BIGRAM, _RAREST_TRIGRAM = 2, 2


class Fit(NamedTuple):
    """How much likelier than chance a phrase is beside its two neighbours, and what the farther words add."""

    left: float
    right: float
    far_left: float
    far_right: float

    @property
    def far(self) -> float:
        return self.far_left + self.far_right


class Ngrams:
    """Natural-log probabilities of word ids. Ids past `size` must be given as `UNKNOWN`."""

    def __init__(self, arrays: Arrays) -> None:
        self.size = len(arrays["unigram"])
        self.unigram: list[float] = arrays["unigram"].tolist()
        self._novel: list[float] = arrays["novel"].tolist()
        self._word_backoff: list[float] = arrays["word_backoff"].tolist()
        self._bigram_starts: list[int] = _starts(arrays["bigrams_of_word"]).tolist()
        self._trigram_starts = _starts(arrays["trigrams_of_bigram"]).data
        self._seconds, self._thirds = arrays["second"].data, arrays["third"].data
        self._bigram_costs, self._trigram_costs = arrays["bigram_cost"].data, arrays["trigram_cost"].data
        self._bigram_backoff = arrays["bigram_backoff"].data

    def bigram(self, first: int, second: int) -> tuple[float, int]:
        """log P(second | first), and where the pair is stored, or -1 if it was not seen."""
        end = self._bigram_starts[first + 1]
        at = bisect_left(self._seconds, second, self._bigram_starts[first], end)
        if at < end and self._seconds[at] == second:
            return -self._bigram_costs[at] / STEPS_IN_A_NAT, at
        return self._word_backoff[first] + self._novel[second], -1

    def trigram(self, pair_at: int, third: int, from_bigram: float) -> float:
        """log P(third | the pair stored at `pair_at`), given log P(third | the pair's second word)."""
        if pair_at < 0:
            return from_bigram
        end = self._trigram_starts[pair_at + 1]
        at = bisect_left(self._thirds, third, self._trigram_starts[pair_at], end)
        if at < end and self._thirds[at] == third:
            return -self._trigram_costs[at] / STEPS_IN_A_NAT
        return from_bigram - self._bigram_backoff[pair_at] / STEPS_IN_A_NAT

    def fit_of(self, context: Sequence[int], first: int, last: int) -> Fit:
        """`context` holds two ids from each side of the phrase that runs from `first` to `last`."""
        far_left, left, right, far_right = context
        from_left, left_at = self.bigram(left, first)
        to_right, right_at = self.bigram(last, right)
        wide_left = self.trigram(self.bigram(far_left, left)[1], first, from_left) - from_left
        wide_right = self.trigram(left_at, right, to_right) - to_right if first == last else 0.0
        if right_at >= 0:
            onward = self.bigram(right, far_right)[0]
            wide_right += self.trigram(right_at, far_right, onward) - onward
        return Fit(from_left - self.unigram[first], to_right - self.unigram[right], wide_left, wide_right)


def fit_ngrams(tokens: Array, size: int) -> Arrays:
    """Interpolated absolute discounting over a stream of ids, with Kneser-Ney counts for unseen pairs."""
    tokens = tokens.astype(np.int64)
    frequency = np.bincount(tokens, minlength=size) + 0.5
    all_pairs = tokens[:-1] * size + tokens[1:]
    pairs, pair_counts = np.unique(all_pairs, return_counts=True)
    novel = np.bincount(pairs % size, minlength=size) + 0.5
    novel /= novel.sum()

    kept = pair_counts >= _RAREST_BIGRAM
    pairs, pair_counts = pairs[kept], pair_counts[kept]
    firsts, seconds = np.divmod(pairs, size)
    word_backoff, direct = _discount(firsts, pair_counts, frequency)
    bigram = direct + word_backoff[firsts] * novel[seconds]

    triples, triple_counts = np.unique(
        (all_pairs[:-1] * size + tokens[2:])[tokens[1:-1] != STOP_ID], return_counts=True
    )
    kept = triple_counts >= _RAREST_TRIGRAM
    heads, thirds = np.divmod(triples[kept], size)
    head_at = np.searchsorted(pairs, heads)
    bigram_backoff, direct = _discount(head_at, triple_counts[kept], pair_counts)
    trigram = direct + bigram_backoff[head_at] * bigram[np.searchsorted(pairs, heads % size * size + thirds)]

    return {
        "unigram": np.log(frequency / frequency.sum()).astype(np.float32),
        "novel": np.log(novel).astype(np.float32),
        "word_backoff": np.log(word_backoff).astype(np.float32),
        "bigrams_of_word": np.bincount(firsts, minlength=size).astype(np.uint16),
        "second": seconds.astype(np.uint16),
        "bigram_cost": _quantize(bigram),
        "bigram_backoff": _quantize(bigram_backoff),
        "trigrams_of_bigram": np.bincount(head_at, minlength=len(pairs)).astype(np.uint16),
        "third": thirds.astype(np.uint16),
        "trigram_cost": _quantize(trigram),
    }


def _discount(heads: Array, counts: Array, head_counts: Array) -> tuple[Array, Array]:
    """The probability that each head leaves for unseen words, and what each seen one keeps."""
    direct = (counts - _DISCOUNT) / head_counts[heads]
    return 1 - np.bincount(heads, direct, len(head_counts)), direct


def _quantize(probabilities: Array) -> Array:
    steps: Array = np.clip(np.rint(-np.log(probabilities) * STEPS_IN_A_NAT), 0, 255)
    return steps.astype(np.uint8)


def _starts(sizes: Array) -> Array:
    return np.concatenate([[0], np.cumsum(sizes, dtype=np.int64)]).astype(np.int32)
