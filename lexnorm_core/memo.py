"""A cache that is as quick to read as a plain dictionary."""

from collections.abc import Callable
from typing import TypeVar

K = TypeVar("K")
V = TypeVar("V")


class Memo(dict[K, V]):
    """Computes a missing value and keeps it. It is emptied when it reaches `max_size`."""

    def __init__(self, compute: Callable[[K], V], max_size: int) -> None:
        self._compute, self._max_size = compute, max_size

    def __missing__(self, key: K) -> V:
        value = self._compute(key)
        # A post can hold a word or a gap of any length, and those must not pile up.
        if not isinstance(key, str) or len(key) <= _MAX_KEY_LENGTH:
            if len(self) >= self._max_size:
                self.clear()
            self[key] = value
        return value


_MAX_KEY_LENGTH = 64
