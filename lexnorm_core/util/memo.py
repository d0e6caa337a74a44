"""Bounded caches of computed values."""

from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

K = TypeVar("K")
V = TypeVar("V")

# A post can hold a word or a gap of any length, and the long ones must not pile up.
_MAX_KEY_LENGTH = 64


class Memo(dict[K, V]):
    """Computes a missing value and keeps it, and is as quick to read as a dictionary. It is emptied at `max_size`."""

    def __init__(self, compute: Callable[[K], V], max_size: int) -> None:
        self._compute = compute
        self._max_size = max_size

    def __missing__(self, key: K) -> V:
        value = self._compute(key)
        if isinstance(key, str) and len(key) > _MAX_KEY_LENGTH:
            return value
        if len(self) >= self._max_size:
            self.clear()
        self[key] = value
        return value


class BatchMemo(Generic[K, V]):
    """Keeps values that cost less for each when many are computed at once."""

    def __init__(self, compute: Callable[[list[K]], list[V]], max_size: int) -> None:
        self._compute = compute
        self._max_size = max_size
        self._kept: dict[K, V] = {}

    def of(self, keys: Sequence[K]) -> list[V]:
        # Another thread may be reading the old dictionary, so a full one is replaced and never emptied.
        if len(self._kept) > self._max_size:
            self._kept = {}
        kept = self._kept
        missing = [key for key in keys if key not in kept]
        if missing:
            new = list(dict.fromkeys(missing))
            kept.update(zip(new, self._compute(new), strict=True))
        return [kept[key] for key in keys]
