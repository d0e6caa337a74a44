"""Defines a record of a file, and the post that is read from it."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from lexnorm_core import LexnormError
from worker.files.read.header import Header
from worker.posts.post import Post, Skipped

_ROW_FORMATS = ("CSV", "TSV", "Excel", "Parquet", "feed", "WhatsApp")

#: The format of the last record of a file that cannot be read to its end.
BROKEN_OFF = ""


class FileRecord(NamedTuple):
    line: int
    #: Decoded JSON, a row by column names, a line of plain text, an event with no post, or why it cannot be read.
    value: Any
    format: str
    #: The header of the table that a row is in.
    header: Header | None = None

    @property
    def is_row(self) -> bool:
        return self.format in _ROW_FORMATS


class FilePost(NamedTuple):
    post: Post
    record: FileRecord
    path: Path
    #: The fields that the file's values point to.
    chosen: dict[str, str | None]
    #: If set, the record deletes `post`, which then has no text.
    deletion: Skipped | None = None


def until_failure(posts: Iterable[FilePost], failures: list[Exception]) -> Iterator[FilePost]:
    """Adds a fault in reading to `failures`, so that the caller can finish the posts before it."""
    try:
        yield from posts
    except (LexnormError, OSError) as error:
        failures.append(error)
