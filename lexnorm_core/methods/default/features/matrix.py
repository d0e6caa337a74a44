"""Assembles groups of features into the matrix of a candidate set.

A block is a float32 array with a line for each feature, and a column for each place or candidate.
"""

import struct
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from lexnorm_core.tokens.token_batch import Place
from lexnorm_core.util.arrays import group_numbers, ranges
from lexnorm_core.util.storage import Array

#: One value, or an array with a value for each place or candidate.
Feature = Any
_PACKERS = [struct.Struct(f"={length}f").pack for length in range(100)]


class CandidateSet(NamedTuple):
    """The candidates for one task's places. Each place's candidates follow one another."""

    places: list[Place]
    #: How many words stand at a place.
    length: int
    #: How many candidates each place has.
    sizes: Array
    #: For each candidate, its words and its row of features.
    words: list[str]
    features: Array
    #: The names of the features.
    names: tuple[str, ...]

    def rows_by_place(self) -> Iterator[tuple[Place, slice]]:
        start = 0
        for place, size in zip(self.places, self.sizes.tolist(), strict=True):
            yield place, slice(start, start + size)
            start += size


def names_of(*groups: Any) -> tuple[str, ...]:
    """Returns the fields of named tuples, in order."""
    return tuple(name for group in groups for name in group._fields)


def pack(values: Sequence[float]) -> bytes:
    """Packs the features of one word or place. Bytes are compact to keep, and quick to join."""
    return _PACKERS[len(values)](*values)


def unpack(packed: Sequence[bytes]) -> Array:
    """Returns the block that has a column for each result of `pack`."""
    return np.frombuffer(b"".join(packed), np.float32).reshape(len(packed), -1).T


def block(features: Iterable[Array]) -> Array:
    """Returns the block of features that were computed as arrays."""
    return np.array(features, np.float32)


def rows_of(*blocks: Array) -> Array:
    """Joins blocks into a matrix with a row for each candidate."""
    return np.ascontiguousarray(np.concatenate(blocks).T)


def leads(odds: Array, sizes: Array, no_rival: float, limit: float) -> Array:
    """Returns how far each candidate's odds are ahead of those of its best rival, or behind them.

    `odds` is a block. A candidate that is alone in its place is compared with `no_rival`.
    """
    places = group_numbers(sizes)
    by_place = np.full((len(odds), len(sizes), sizes.max() + 1), no_rival)
    by_place[:, places, ranges(0 * sizes, sizes)] = odds
    by_place.sort()
    best = by_place[:, places, -1]
    second = by_place[:, places, -2]
    return clipped(odds - np.where(odds == best, second, best), limit)


def clipped(values: Array, limit: float) -> Array:
    """Holds values between `-limit` and `limit`. On a small array `np.clip` is several times slower."""
    held: Array = np.minimum(np.maximum(values, -limit), limit)
    return held
