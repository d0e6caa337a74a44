"""Turns the posts of a file into messages for the input topic."""

from collections.abc import Iterator
from pathlib import Path

from worker.files.read.post_reader import PostReader
from worker.posts import json_codec
from worker.util.times import format_time


def input_messages(reader: PostReader, path: Path) -> Iterator[tuple[bytes, bytes]]:
    """Yields each post's key and value. A platform's payload is kept, and anything else gets Lexnorm's own fields."""
    for post, record, *_ in reader.read(path, "Sending"):
        value = record.value
        # The service sees each row alone, so it could not work out the date order.
        if not post.platform or record.is_row:
            time = post.fields.pop("source_created_at") if post.time_problem and post.created_at is None else None
            own = {"id": post.id, "text": post.text, "community": post.community}
            own["created_at"] = time if post.created_at is None else format_time(post.created_at)
            own["author"] = post.author if reader.settings.author_field else None
            value = post.fields | {name: given for name, given in own.items() if given is not None}
        yield str(post.id).encode(errors="replace"), json_codec.encode(value)
