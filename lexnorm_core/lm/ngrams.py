"""A trigram model of health text, kept as sorted arrays and searched in place."""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from lexnorm_core.util.arrays import group_numbers, search
from lexnorm_core.util.storage import Array, Arrays

# The lexicon's ids start with these. The words follow, most frequent first.
UNKNOWN_ID = 0
STOP_ID = 1
PAUSE_ID = 2
NUMBER_ID = 3
#: A log probability is stored in one byte, as a cost in steps of this size. That reaches 32 nats.
STEPS_IN_A_NAT = 8
_MAX_STEPS = 255

# What each seen n-gram gives up for the unseen ones. The usual values are 0.7 to 0.9.
_DISCOUNT = 0.8
# It is added to the count of each word, so that none is impossible.
_WORD_SMOOTHING = 0.5
# Most n-grams are seen once. They say little, and would make the model several times as large.
_MIN_NGRAM_COUNT = 2
# A key holds its last id in its low bits.
_ID_BITS = 16
# Each list of keys ends with the largest there is, which keeps a search inside the arrays.
_LAST_KEY = 2**32 - 1
# A trigram's key is a hash, to halve the table. This is 2**32 over the golden ratio, which spreads the pairs evenly.
_HASH_FACTOR = 0x9E3779B1
# `Ngrams.fit` lays out a phrase in context as: far left, left, first, last, right, far right. It reads four pairs.
# These are the first tokens of those pairs, and then the second tokens.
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
        self._trigram_checks = arrays["trigram_checks"]
        self._bigram_costs = arrays["bigram_cost"]
        self._trigram_costs = arrays["trigram_cost"]
        self._bigram_backoff = arrays["bigram_backoff"]
        self._bigram_starts: list[int] = [0, *arrays["bigrams_of_word"].cumsum().tolist()]
        self._bigram_key_view = self._bigram_keys.data

    def known(self, ids: Array) -> Array:
        """Returns the ids, with `UNKNOWN_ID` for the words that the model lacks."""
        known: Array = ids * (ids < self.size)
        return known

    def bigram(self, first: int, second: int) -> tuple[float, bool]:
        """Returns log P(second | first), and whether the pair was seen."""
        end = self._bigram_starts[first + 1]
        key = first << _ID_BITS | second
        at = bisect_left(self._bigram_key_view, key, self._bigram_starts[first], end)
        if self._bigram_key_view[at] == key:
            return -self._bigram_costs.item(at) / STEPS_IN_A_NAT, True
        return self._word_backoff.item(first) + self._novel.item(second), False

    def bigrams(self, first: Array, second: Array) -> tuple[Array, Array]:
        """Returns log P(second | first) for arrays of ids, and where each pair is stored, or -1 if it was not seen."""
        keys = (first << _ID_BITS | second).astype(np.uint32)
        at = search(self._bigram_keys, keys)
        is_seen = self._bigram_keys[at] == keys
        backed_off = self._word_backoff[first] + self._novel[second]
        stored = self._bigram_costs[at] / -STEPS_IN_A_NAT
        return np.where(is_seen, stored, backed_off), np.where(is_seen, at, -1)

    def trigram_gains(self, pair_at: Array, third: Array, from_bigram: Array) -> Array:
        """Returns what the stored pair before a token adds to its log probability `from_bigram`."""
        keys, checks = _trigram_keys(pair_at, third)
        at = search(self._trigram_keys, keys)
        # An unseen pair is at -1, where the back-off is 0.
        backed_off = self._bigram_backoff[pair_at] / -STEPS_IN_A_NAT
        is_seen = (self._trigram_keys[at] == keys) & (self._trigram_checks[at] == checks)
        stored = self._trigram_costs[at] / -STEPS_IN_A_NAT
        return np.where(is_seen, stored - from_bigram, backed_off)

    def trigram_context(self, contexts: Array) -> Array:
        """Takes rows of tokens around positions, and returns the two nearest on each side that are in the sentence."""
        middle = contexts.shape[1] // 2
        context = self.known(contexts[:, middle - 2 : middle + 2])
        nearer = context[:, 1:3]
        farther = context[:, ::3]
        farther[nearer == STOP_ID] = STOP_ID
        return context

    def near_fit(self, context: Array, words: Array) -> Array:
        """Returns the sum of `left` and `right` in the `fit` of single words. It takes no search of the trigrams."""
        firsts = np.array((context[:, 1], words))
        seconds = np.array((words, context[:, 2]))
        scores, _ = self.bigrams(firsts, seconds)
        left, right = scores - self.unigram[seconds]
        both: Array = left + right
        return both

    def fit(self, context: Array, first: Array, last: Array) -> Fit:
        """Scores phrases that run from `first` to `last`, each with a row of `trigram_context`."""
        phrases = np.concatenate((context[:, :2].T, (first, last), context[:, 2:].T))
        seconds = phrases[_PAIR_SECONDS]
        scores, at = self.bigrams(phrases[_PAIR_FIRSTS], seconds)
        into_first, around_word, out_of_last = self.trigram_gains(at[:3], seconds[1:], scores[1:])
        left, right = scores[1:3] - self.unigram[seconds[1:3]]
        # Only a phrase of one word is the middle of a trigram with its two neighbours.
        is_one_word = first == last
        return Fit(left, right, into_first, around_word * is_one_word + out_of_last)


def _trigram_keys(pair_at: Array, third: Array) -> tuple[Array, Array]:
    """Returns the keys, and a byte that tells apart the few trigrams that share one."""
    return (pair_at * _HASH_FACTOR + third).astype(np.uint32), third.astype(np.uint8)


def index_ngrams(stored: Arrays) -> Arrays:
    """Turns the lists of ids in the arrays of `fit_ngrams` into sorted keys."""
    arrays = dict(stored)
    bigram_keys = group_numbers(stored["bigrams_of_word"]) << _ID_BITS | arrays.pop("second")
    arrays["bigram_keys"] = np.append(bigram_keys, _LAST_KEY).astype(np.uint32)
    keys, checks = _trigram_keys(group_numbers(arrays.pop("trigrams_of_bigram")), arrays.pop("third"))
    # Of two that share a key, the search finds the first, so that is the likelier.
    order = np.lexsort((stored["trigram_cost"], keys))
    arrays["trigram_keys"] = np.append(keys[order], _LAST_KEY).astype(np.uint32)
    arrays["trigram_checks"] = checks[order]
    arrays["trigram_cost"] = stored["trigram_cost"][order]
    # The last keys need values too.
    for name in ("bigram_cost", "bigram_backoff", "trigram_cost", "trigram_checks"):
        arrays[name] = np.pad(arrays[name], (0, 1))
    return arrays


def bigram_ids(arrays: Arrays) -> tuple[Array, Array]:
    """Returns the first and the second id of each pair in the arrays of `index_ngrams`."""
    return np.divmod(arrays["bigram_keys"][:-1].astype(np.int64), 1 << _ID_BITS)


def fit_ngrams(tokens: Array, size: int) -> Arrays:
    """Fits interpolated absolute discounting to a stream of ids, with Kneser-Ney counts for unseen pairs."""
    tokens = tokens.astype(np.int64)
    frequency = np.bincount(tokens, minlength=size) + _WORD_SMOOTHING
    # An n-gram is one number here, whose digits in base `size` are its ids.
    all_pairs = tokens[:-1] * size + tokens[1:]
    pairs, pair_counts = np.unique(all_pairs, return_counts=True)
    # A word is likely in a new pair if it follows many different words.
    novel = np.bincount(pairs % size, minlength=size) + _WORD_SMOOTHING
    novel /= novel.sum()

    kept = pair_counts >= _MIN_NGRAM_COUNT
    pairs = pairs[kept]
    pair_counts = pair_counts[kept]
    firsts, seconds = np.divmod(pairs, size)
    word_backoff, direct = _discount(firsts, pair_counts, frequency)
    bigram = direct + word_backoff[firsts] * novel[seconds]

    all_triples = all_pairs[:-1] * size + tokens[2:]
    is_in_one_sentence = tokens[1:-1] != STOP_ID
    triples, triple_counts = np.unique(all_triples[is_in_one_sentence], return_counts=True)
    kept = triple_counts >= _MIN_NGRAM_COUNT
    # A triple's head is its first pair, and its tail is its second.
    heads, thirds = np.divmod(triples[kept], size)
    head_at = np.searchsorted(pairs, heads)
    tail_at = np.searchsorted(pairs, heads % size * size + thirds)
    bigram_backoff, direct = _discount(head_at, triple_counts[kept], pair_counts)
    trigram = direct + bigram_backoff[head_at] * bigram[tail_at]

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
    steps: Array = np.clip(np.rint(-np.log(probabilities) * STEPS_IN_A_NAT), 0, _MAX_STEPS)
    return steps.astype(np.uint8)
