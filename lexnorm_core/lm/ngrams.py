"""A trigram model of health text, kept as sorted arrays and searched in place."""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from lexnorm_core.util.arrays import group_numbers, search
from lexnorm_core.util.storage import Array, Arrays

# The lexicon's ids start with these. The words follow, most frequent first.
UNKNOWN_ID, STOP_ID, PAUSE_ID, NUMBER_ID = range(4)
STEPS_IN_A_NAT = 8

_DISCOUNT = 0.8
_RAREST_BIGRAM = 2
_RAREST_TRIGRAM = 2
# A key holds its last id in its low bits.
_ID_BITS = 16
# `Ngrams.fit` lays out a phrase in context as: far left, left, first, last, right, far right. It reads these pairs.
_PAIR_FIRSTS = np.array([0, 1, 3, 4])
_PAIR_SECONDS = np.array([1, 2, 4, 5])


class Fit(NamedTuple):
    """How much likelier than chance phrases are beside their neighbours, and what the farther tokens add."""

    left: Array
    right: Array
    far_left: Array
    far_right: Array

    def total(self) -> Array:
        total: Array = self.left + self.right + self.far_left + self.far_right
        return total


class Ngrams:
    """Gives natural-log probabilities. The model holds the first `size` ids, and reads the others as unknown."""

    def __init__(self, arrays: Arrays) -> None:
        """`arrays` are those of `index_ngrams`."""
        self.size = len(arrays["unigram"])
        self.unigram = arrays["unigram"].astype(float)
        self._novel = arrays["novel"].astype(float)
        self._word_backoff = arrays["word_backoff"].astype(float)
        self._bigram_keys = arrays["bigram_keys"]
        self._trigram_keys = arrays["trigram_keys"]
        self._bigram_costs = arrays["bigram_cost"]
        self._trigram_costs = arrays["trigram_cost"]
        self._bigram_backoff = arrays["bigram_backoff"]
        self._bigram_starts: list[int] = [0, *arrays["bigrams_of_word"].cumsum().tolist()]
        self._seconds = arrays["second"].data

    def known(self, ids: Array) -> Array:
        """Returns the ids, with `UNKNOWN_ID` for the words that the model lacks."""
        known: Array = ids * (ids < self.size)
        return known

    def bigram(self, first: int, second: int) -> tuple[float, bool]:
        """Returns log P(second | first), and whether the pair was seen."""
        end = self._bigram_starts[first + 1]
        at = bisect_left(self._seconds, second, self._bigram_starts[first], end)
        if at < end and self._seconds[at] == second:
            return -self._bigram_costs.item(at) / STEPS_IN_A_NAT, True
        return self._word_backoff.item(first) + self._novel.item(second), False

    def bigrams(self, first: Array, second: Array) -> tuple[Array, Array]:
        """Returns log P(second | first) for arrays of ids, and where each pair is stored, or -1 if it was not seen."""
        keys = (first << _ID_BITS | second).astype(np.uint32)
        at = search(self._bigram_keys, keys)
        is_seen = self._bigram_keys[at] == keys
        backed_off = self._word_backoff[first] + self._novel[second]
        return np.where(is_seen, self._bigram_costs[at] / -STEPS_IN_A_NAT, backed_off), np.where(is_seen, at, -1)

    def trigram_gains(self, pair_at: Array, third: Array, from_bigram: Array) -> Array:
        """Returns what the stored pair before a token adds to its log probability `from_bigram`."""
        keys = pair_at << _ID_BITS | third
        at = search(self._trigram_keys, keys)
        # An unseen pair is at -1, where the back-off is 0.
        backed_off = self._bigram_backoff[pair_at] / -STEPS_IN_A_NAT
        return np.where(
            self._trigram_keys[at] == keys, self._trigram_costs[at] / -STEPS_IN_A_NAT - from_bigram, backed_off
        )

    def trigram_context(self, contexts: Array) -> Array:
        """Takes rows of tokens around places, and returns the two nearest on each side that are in the sentence."""
        middle = contexts.shape[1] // 2
        near = self.known(contexts[:, middle - 2 : middle + 2])
        near[:, ::3][near[:, 1:3] == STOP_ID] = STOP_ID
        return near

    def near_fit(self, context: Array, words: Array) -> Array:
        """Returns the sum of `left` and `right` in the `fit` of single words. It takes no search of the trigrams."""
        seconds = np.array((words, context[:, 2]))
        left, right = self.bigrams(np.array((context[:, 1], words)), seconds)[0] - self.unigram[seconds]
        both: Array = left + right
        return both

    def fit(self, context: Array, first: Array, last: Array) -> Fit:
        """Scores phrases that run from `first` to `last`, each with a row of `trigram_context`."""
        phrases = np.concatenate((context[:, :2].T, (first, last), context[:, 2:].T))
        seconds = phrases[_PAIR_SECONDS]
        scores, at = self.bigrams(phrases[_PAIR_FIRSTS], seconds)
        into_first, around_word, out_of_last = self.trigram_gains(at[:3], seconds[1:], scores[1:])
        left, right = scores[1:3] - self.unigram[seconds[1:3]]
        return Fit(left, right, into_first, around_word * (first == last) + out_of_last)


def index_ngrams(stored: Arrays) -> Arrays:
    """Adds sorted keys to the arrays of `fit_ngrams`. A last key above all others keeps a search inside the arrays."""
    firsts = group_numbers(stored["bigrams_of_word"])
    pairs = group_numbers(stored["trigrams_of_bigram"])
    return {name: array for name, array in stored.items() if name not in ("third", "trigrams_of_bigram")} | {
        "bigram_keys": np.append(firsts << _ID_BITS | stored["second"], 2**32 - 1).astype(np.uint32),
        "trigram_keys": np.append(pairs << _ID_BITS | stored["third"], 2**62),
        **{name: np.pad(stored[name], (0, 1)) for name in ("bigram_cost", "bigram_backoff", "trigram_cost")},
    }


def fit_ngrams(tokens: Array, size: int) -> Arrays:
    """Fits interpolated absolute discounting to a stream of ids, with Kneser-Ney counts for unseen pairs."""
    tokens = tokens.astype(np.int64)
    frequency = np.bincount(tokens, minlength=size) + 0.5
    all_pairs = tokens[:-1] * size + tokens[1:]
    pairs, pair_counts = np.unique(all_pairs, return_counts=True)
    novel = np.bincount(pairs % size, minlength=size) + 0.5
    novel /= novel.sum()

    kept = pair_counts >= _RAREST_BIGRAM
    pairs = pairs[kept]
    pair_counts = pair_counts[kept]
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
    """Returns the probability that each head leaves for unseen words, and what each seen one keeps."""
    direct = (counts - _DISCOUNT) / head_counts[heads]
    return 1 - np.bincount(heads, direct, len(head_counts)), direct


def _quantize(probabilities: Array) -> Array:
    steps: Array = np.clip(np.rint(-np.log(probabilities) * STEPS_IN_A_NAT), 0, 255)
    return steps.astype(np.uint8)
