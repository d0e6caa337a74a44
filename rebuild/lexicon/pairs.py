"""The bigram model as whole rows and columns, for the tables that are computed from it."""

from math import log

import numpy as np

from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.lm.ngrams import STEPS_IN_A_NAT, bigram_ids
from lexnorm_core.util.storage import Array

AS_FIRST = 0
AS_SECOND = 1


class Pairs:
    """Gives the log probabilities of a word beside each other word, where it comes first and where it comes second."""

    def __init__(self, lexicon: Lexicon) -> None:
        arrays = lexicon.arrays
        size = lexicon.ngrams.size
        self._weight = lexicon.weight
        self._size = size
        firsts, seconds = bigram_ids(arrays)
        joint = arrays["unigram"][firsts] - arrays["bigram_cost"][: len(firsts)] / STEPS_IN_A_NAT
        self.one_sighting = float(np.exp(joint.min()))
        self._alone = {AS_FIRST: arrays["unigram"] + arrays["word_backoff"], AS_SECOND: arrays["novel"]}
        self.seen: dict[int, list[tuple[Array, Array]]] = {}
        for side, own, other in ((AS_FIRST, firsts, seconds), (AS_SECOND, seconds, firsts)):
            order = np.argsort(own, kind="stable")
            bounds = np.searchsorted(own[order], np.arange(1, size))
            self.seen[side] = list(zip(np.split(other[order], bounds), np.split(joint[order], bounds), strict=True))

    def beside_all(self, word: int, side: int) -> Array:
        own = self._alone[side]
        other = self._alone[1 - side]
        if word >= self._size:
            scores = other + own[-1] + log(self._weight[word] / self._weight[self._size - 1])
        else:
            scores = other + own[word]
            neighbours, seen_scores = self.seen[side][word]
            scores[neighbours] = seen_scores
        return np.asarray(scores)
