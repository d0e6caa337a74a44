"""The posts of a file, as messages for the input topic."""

from collections.abc import Iterator
from pathlib import Path

from worker.files.posts import PostReader
from worker.posts import json_codec
from worker.times import format_time


def input_messages(reader: PostReader, path: Path) -> Iterator[tuple[bytes, bytes]]:
    """(key, value). A platform's payload goes as it is; anything else is put in Lexnorm's own form."""
    for post, record, _ in reader.read(path, "Sending"):
        value = record.value
        # The service sees one row alone, and could not settle the order of its date.
        if not post.platform or record.is_row:
            time = post.fields.pop("source_created_at") if post.time_problem and post.created_at is None else None
            own = {"id": post.id, "text": post.text, "community": post.community}
            own["created_at"] = time if post.created_at is None else format_time(post.created_at)
            value = post.fields | {name: given for name, given in own.items() if given is not None}
        yield str(post.id).encode(errors="replace"), json_codec.encode(value)
