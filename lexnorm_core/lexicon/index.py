"""Finds words near a given one without a scan: two words are near if a few deletions make them equal."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations

import numpy as np

from lexnorm_core.lexicon.similar import SimilarWords
from lexnorm_core.util.arrays import ranges, search
from lexnorm_core.util.storage import Array, Arrays

# Only a word's beginning is indexed. That bounds the index, and also finds words that differ more later on.
_PREFIX = 7
# A key is a hash of the letters, below this prime. The few words that share one by chance are dropped as too far away.
_KEY_LIMIT = 2_147_483_629
_BASE = 1_000_003


def _deletion_weights(deletions: int) -> Array:
    """Returns a column for each way to delete letters. Multiplying a prefix by it hashes what is left."""
    columns = []
    for count in range(deletions + 1):
        for kept in combinations(range(_PREFIX), _PREFIX - count):
            columns.append([pow(_BASE, kept.index(at), _KEY_LIMIT) if at in kept else 0 for at in range(_PREFIX)])
    return np.array(columns, np.int64).T


_WEIGHTS = [_deletion_weights(deletions) for deletions in range(3)]
# The columns of the widest matrix that hold up to 0, 1 and 2 deletions.
_COLUMNS_UP_TO = np.array([np.arange(_WEIGHTS[2].shape[1]) < weights.shape[1] for weights in _WEIGHTS])


def _keys_of(words: Sequence[str], deletions: int) -> Array:
    """Returns a row of keys for each word."""
    prefixes = np.array(words, f"S{_PREFIX}").view(np.uint8).reshape(-1, _PREFIX)
    keys: Array = (prefixes.dot(_WEIGHTS[deletions]) % _KEY_LIMIT).astype(np.int32)
    return keys


@lru_cache(2000)
def _deletion_keys(word: str) -> tuple[int, ...]:
    prefix = np.frombuffer(word.encode()[:_PREFIX].ljust(_PREFIX, b"\0"), np.uint8)
    return tuple(set(prefix.dot(_WEIGHTS[2]).tolist()))


def build_index(entries: Sequence[tuple[Sequence[str], Array, int]], prefix: str = "") -> Arrays:
    """Builds an index from entries of (ASCII words, their ids, how many deletions to index)."""
    all_keys = []
    all_ids = []
    for words, ids, deletions in entries:
        keys = np.sort(_keys_of(words, deletions), axis=1)
        distinct = np.diff(keys, axis=1, prepend=-1) != 0
        all_keys.append(keys[distinct])
        all_ids.append(np.repeat(ids, distinct.sum(axis=1)))
    keys = np.concatenate(all_keys)
    order = np.argsort(keys, kind="stable")
    distinct_keys, starts = np.unique(keys[order], return_index=True)
    return {
        # The last key is larger than any real one, so a search never falls off the end.
        f"{prefix}keys": np.append(distinct_keys, _KEY_LIMIT).astype(np.int32),
        f"{prefix}starts": np.append(starts, len(keys)).astype(np.int32),
        f"{prefix}ids": np.concatenate(all_ids)[order].astype(np.int32),
    }


class DeletionIndex:
    def __init__(self, arrays: Arrays, prefix: str) -> None:
        self._keys = arrays[f"{prefix}keys"]
        self._ids = arrays[f"{prefix}ids"]
        self._starts = arrays[f"{prefix}starts"]

    def search(self, words: Sequence[str], deletions: Sequence[int]) -> tuple[Array, Array]:
        """Returns pairs as two arrays: the number of an ASCII word in `words`, and an id near it. Pairs may repeat."""
        keys = np.where(_COLUMNS_UP_TO.take(deletions, axis=0), _keys_of(words, 2), -1)
        keys.sort()
        at = search(self._keys, keys)
        is_hit = self._keys[at] == keys
        is_hit[:, 1:] &= keys[:, 1:] != keys[:, :-1]
        at = at[is_hit]
        starts = self._starts[at]
        sizes = self._starts[at + 1] - starts
        return is_hit.nonzero()[0].repeat(sizes), self._ids[ranges(starts, sizes)]


class GrowingIndex:
    """Offers the same look-up over a set of words that changes."""

    def __init__(self) -> None:
        self.words: set[str] = set()
        self.similar = SimilarWords()
        self._by_key: dict[int, tuple[str, ...]] = {}

    def add(self, word: str) -> None:
        if word in self.words:
            return
        self.words.add(word)
        self.similar.add(word)
        for key in _deletion_keys(word):
            self._by_key[key] = (*self._by_key.get(key, ()), word)

    def remove(self, word: str) -> None:
        self.words.remove(word)
        self.similar.remove(word)
        for key in _deletion_keys(word):
            if others := tuple(other for other in self._by_key.pop(key) if other != word):
                self._by_key[key] = others

    def near(self, word: str) -> set[str]:
        if not self.words:
            return set()
        return set().union(*filter(None, map(self._by_key.get, _deletion_keys(word))))
