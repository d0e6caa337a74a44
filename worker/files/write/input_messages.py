"""Turns the posts and deletions of a file into messages for the input topic."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from worker.files.read.post_reader import PostReader
from worker.posts import json_codec
from worker.posts.post import Post
from worker.posts.privacy import private_id
from worker.posts.retractions import Headers, Retraction, id_as_bytes, retractions_of_deletion, retractions_of_post
from worker.util.times import format_time


class InputMessage(NamedTuple):
    key: bytes
    #: None for a tombstone.
    value: bytes | None
    headers: Headers | None = None


def input_messages(reader: PostReader, path: Path) -> Iterator[InputMessage]:
    """A platform's payload is kept, and any other post gets Lexnorm's own fields. A deletion becomes a tombstone."""
    for one in reader.read(path, "Sending", with_deletions=True):
        post = one.post
        if one.deletion:
            reader.stats.record_sent(one.deletion)
            yield from map(_tombstone, retractions_of_deletion(one.deletion))
        elif post.platform and not (one.record.is_row or reader.settings.text_fields):
            yield InputMessage(_key_of(post.id), json_codec.encode(one.record.value))
        else:
            # The service sees each row alone. It could not work out the date order, or read a row's earlier ids.
            if post.replaces:
                yield from map(_tombstone, retractions_of_post(post))
            fields = _with_own_fields(post, has_author_field=bool(reader.settings.author_field))
            yield InputMessage(_key_of(post.id), json_codec.encode(fields))


def _with_own_fields(post: Post, *, has_author_field: bool) -> dict[str, Any]:
    own = {"id": post.id, "text": post.text, "community": post.community}
    if post.created_at is not None:
        own["created_at"] = format_time(post.created_at)
    elif post.time_problem:
        own["created_at"] = post.fields.pop("source_created_at")
    if has_author_field:
        own["author"] = post.author
    return post.fields | {name: given for name, given in own.items() if given is not None}


def _tombstone(retraction: Retraction) -> InputMessage:
    assert retraction.post_id is not None
    return InputMessage(_key_of(retraction.post_id), None, retraction.headers)


def _key_of(post_id: str | int) -> bytes:
    """`--redact` leaves keys as they are, so a key must not hold an address."""
    return id_as_bytes(private_id(post_id))
