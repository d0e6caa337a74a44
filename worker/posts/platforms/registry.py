"""Lists the platforms, and tries each in turn on a record."""

from collections.abc import Iterator
from typing import Any

from worker.posts.platforms import bluesky, discourse, mastodon, plain, reddit, twitter, youtube
from worker.posts.platforms.payload import Platform, RawPost, Record
from worker.posts.post import Skipped

PLATFORMS: tuple[Platform, ...] = (bluesky, youtube, discourse, reddit, mastodon, twitter)


def recognize(record: Record) -> RawPost | Skipped | None:
    """Returns the result of the first platform that knows the record, or None."""
    return next((found for platform in PLATFORMS if (found := platform.read(record))), None)


def split_record(record: Any) -> list[Any] | None:
    """Returns the records inside a page or a thread, or None if the record is neither."""
    if not isinstance(record, dict) or not any(isinstance(value, dict | list) for value in record.values()):
        return None
    inside = next((found for platform in PLATFORMS if (found := platform.split(record)) is not None), None)
    return plain.split(record) if inside is None else inside


def flattened(record: Any) -> Iterator[Any]:
    """Yields every post and event in a record, each reply after its parent. An empty page yields `Skipped`."""
    waiting = [record]
    while waiting:
        one = waiting.pop()
        if (inside := split_record(one)) is None:
            yield one
        elif inside:
            waiting += reversed(inside)
        elif one is record:
            yield Skipped("not_a_post")
