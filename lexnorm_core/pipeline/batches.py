"""Groups posts into the batches that a pipeline is quickest with."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

# Each stage runs over a whole batch, which keeps its code and tables in the processor's cache.
_BATCH_CHARACTERS = 600_000
# Even an empty post costs as much as this many characters.
_CHARACTERS_OF_A_POST = 100

T = TypeVar("T")


def in_batches(
    posts: Iterable[T], length_of: Callable[[T], int], is_idle: Callable[[], bool] = lambda: False, slowdown: int = 1
) -> Iterator[list[T]]:
    """While their source `is_idle`, posts do not wait for a batch to fill. A slow method gets smaller batches."""
    batch: list[T] = []
    characters = 0
    for post in posts:
        batch.append(post)
        characters += length_of(post) + _CHARACTERS_OF_A_POST
        if characters * slowdown >= _BATCH_CHARACTERS or is_idle():
            yield batch
            batch = []
            characters = 0
    if batch:
        yield batch
