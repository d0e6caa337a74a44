"""Tries each platform on a record. Where they disagree, the reading that keeps a post wins."""

from collections.abc import Iterator
from typing import Any

from worker.posts.platforms import (
    activitypub,
    bluesky,
    described,
    discourse,
    envelopes,
    mastodon,
    pages,
    plain,
    reddit,
    twitter,
    youtube,
)
from worker.posts.platforms.payload import Platform, RawPost, Record, Thread
from worker.posts.post import Skipped

PLATFORMS: tuple[Platform, ...] = (described, bluesky, youtube, discourse, reddit, mastodon, activitypub, twitter)


def recognize(record: Record) -> RawPost | Skipped | None:
    """Returns the post of the first platform that finds one, or else why there is none. None means no platform's."""
    skipped = None
    for platform in PLATFORMS:
        found = platform.read(record)
        if isinstance(found, RawPost):
            if found.text is not None or not plain.has_text(record):
                return found
        elif found and found.is_certain:
            return found
        skipped = skipped or (found if isinstance(found, Skipped) else None)
    return None if plain.has_text(record) else _inside_envelope(record, skipped)


def _inside_envelope(record: Record, skipped: Skipped | None) -> RawPost | Skipped | None:
    if deleted := envelopes.deletion_in(record):
        return deleted
    name, inside = _contents(record)
    if inside is None:
        return skipped
    found = recognize(inside)
    if found is None and (plain.has_text(inside) or "__deleted" in inside):
        found = plain.read(inside)._replace(platform=name)
    if isinstance(found, RawPost) and envelopes.is_update(record):
        return found._replace(is_edit=True)
    return found or skipped


def _contents(record: Record) -> tuple[str, Record | None]:
    return envelopes.opened(record) or ("a wrapper", plain.wrapped_post(record))


def split_record(record: Any) -> list[Any] | None:
    """Returns the records inside a page or a thread, or None if the record is neither."""
    if not isinstance(record, dict) or not any(isinstance(value, dict | list) for value in record.values()):
        return None
    for platform in PLATFORMS:
        # A post that also has the field of a page must not be lost for it. A thread holds its own post.
        if (inside := platform.split(record)) is not None and (isinstance(inside, Thread) or not is_readable(record)):
            return inside
    if not plain.has_text(record) and (within := split_record(_contents(record)[1])):
        return within
    return pages.split(record, is_readable, is_event=isinstance(recognize(record), Skipped))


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


def is_readable(record: Record) -> bool:
    return plain.has_text(record) or (isinstance(found := recognize(record), RawPost) and found.text is not None)
