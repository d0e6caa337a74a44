"""Leaves out the posts that a later record edits or deletes.

Many ids are only row numbers, or are unique only in one forum, and a lost post is worse than an outdated one. So a
record acts on an earlier post only if they have one id, and agree on the community, the author, the time of writing and
the database's table, as far as both give them. Between files, only an edit or a deletion that is marked as one counts.
"""

import pickle
import sqlite3
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import fields
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from lexnorm_core.pipeline.batches import in_batches
from worker.files.read.binary import zstd
from worker.files.read.read_stats import ReadStats
from worker.files.read.record import FilePost, FileRecord, until_failure
from worker.posts.platforms.envelopes import ENVELOPE_NAMES
from worker.posts.platforms.paths import get_first
from worker.posts.post import Post
from worker.util.terminal import progress

# A record is compared with only this many earlier posts of its id, which keeps the time linear.
_MAX_COMPARED = 50
# An edit on X names the ids that it replaces, and acts on them wherever they stand: searches give the newest first.
_AFTER_ALL = 2**62
_TABLE_PATHS = "source.table payload.source.table"
# The posts are packed so that a large dump does not fill the disk. This level costs next to no time.
_QUICK_PACKING = -1
_values_of = attrgetter(*(one.name for one in fields(Post)))


class _Entry(NamedTuple):
    """Holds what is compared of a record. Texts are held as their hashes."""

    id: bytes
    position: int
    #: What it does to an earlier post: "deletion", "replacement", "edit", "repeat" (an edit with no mark) or nothing.
    action: str
    file: int
    #: The platform, the envelope, or else the file's format.
    origin: str
    is_platforms: bool
    text: int
    #: These are None where the record does not say.
    community: int | None = None
    author: int | None = None
    time: float | None = None
    source_table: int | None = None

    def agrees_with(self, other: "_Entry") -> bool:
        return all(None in pair or pair[0] == pair[1] for pair in zip(self[-4:], other[-4:], strict=True))


_ADD_ENTRY = f"INSERT INTO entries VALUES ({','.join('?' * len(_Entry._fields))})"


def last_versions(posts: Iterable[FilePost], stats: ReadStats) -> Iterator[FilePost]:
    """Yields the posts that stand at the end. Until all have been read, they wait in temporary files."""
    failures: list[Exception] = []
    # With no name, SQLite uses a temporary file.
    with tempfile.TemporaryFile() as spool, closing(sqlite3.connect("")) as index:
        index.execute(f"CREATE TABLE entries ({', '.join(_Entry._fields)})")
        index.execute("CREATE TABLE left_out (position INTEGER PRIMARY KEY, change)")
        sizes = []
        for batch in in_batches(enumerate(until_failure(posts, failures)), lambda item: len(item[1].post.text)):
            index.executemany(_ADD_ENTRY, [entry for position, one in batch for entry in _entries_of(position, one)])
            # Plain tuples are pickled several times as fast as objects.
            rows = [(at, one.path, one.record.line, _values_of(one.post)) for at, one in batch if not one.deletion]
            sizes.append(spool.write(zstd.compress(pickle.dumps(rows), _QUICK_PACKING)))
        index.executemany("INSERT OR IGNORE INTO left_out VALUES (?, ?)", _outdated(index))
        stats.left_out.update(dict(index.execute("SELECT change, count(*) FROM left_out GROUP BY change")))
        left_out = (position for (position,) in index.execute("SELECT position FROM left_out ORDER BY position"))
        next_left_out = next(left_out, None)
        spool.seek(0)
        with progress("Normalizing", sum(sizes)) as advance:
            for size in sizes:
                for position, path, line, values in pickle.loads(zstd.decompress(spool.read(size))):
                    if position == next_left_out:
                        next_left_out = next(left_out, None)
                    else:
                        yield FilePost(Post(*values), FileRecord(line, None, ""), path, {})
                advance(size)
    if failures:
        raise failures[0]


def _entries_of(position: int, one: FilePost) -> list[tuple[object, ...]]:
    """Returns the values of an `_Entry` for the record, and of one for each id that it replaces."""
    post = one.post
    if not post.has_own_id:
        return []
    is_platforms = bool(post.platform) and post.platform not in ENVELOPE_NAMES and not one.record.is_row
    source = hash(one.path), post.platform or one.record.format, is_platforms, hash(post.text)
    table = get_first(post.fields, _TABLE_PATHS) if post.platform == "Debezium" else post.fields.get("__table")
    # An address is unique, and an event may give its own time where the post has none.
    time = None if is_platforms and "://" in str(post.id) else post.created_at
    marks = post.community and hash(post.community), post.author and hash(post.author), time, table and hash(str(table))
    entries: list[tuple[object, ...]] = [(_key_of(post.id), position, _action_of(one), *source, *marks)]
    for earlier in post.replaces:
        entries.append(_Entry(_key_of(earlier), _AFTER_ALL, "replacement", *source))
    return entries


def _key_of(post_id: str | int) -> bytes:
    return str(post_id).encode(errors="surrogatepass")


def _action_of(one: FilePost) -> str:
    if one.deletion:
        return "deletion"
    # An "edited" column alone does not show that a row number in another file is the same post's.
    is_event = not one.record.is_row and (one.post.platform or "__op" in one.record.value)
    if one.post.is_edit and (is_event or one.post.created_at):
        return "edit"
    # A table is no log of changes, and a field such as `case_id` or `post_id` may rightly repeat.
    if one.record.is_row:
        return ""
    return "repeat" if one.post.platform or "id" in one.record.value else ""


def _outdated(index: sqlite3.Connection) -> Iterator[tuple[int, str]]:
    """Yields the position of each post to leave out, with what happened to it."""
    index.execute("CREATE INDEX by_id ON entries (id, position)")
    repeated = "SELECT id FROM entries GROUP BY id HAVING count(*) > 1"
    rows = index.execute(f"SELECT * FROM entries WHERE id IN ({repeated}) ORDER BY id, position")
    for _, entries in groupby(map(_Entry._make, rows), attrgetter("id")):
        standing: list[_Entry] = []
        for later in entries:
            for earlier in _ended_by(later, standing):
                if later.action != "repeat" or later.is_platforms or not _are_row_numbers(index, earlier, later):
                    standing.remove(earlier)
                    yield earlier.position, "deleted" if later.action == "deletion" else "edited"
            if later.action not in ("deletion", "replacement"):
                standing = [*standing[-_MAX_COMPARED:], later]


def _ended_by(later: _Entry, standing: list[_Entry]) -> list[_Entry]:
    found = [earlier for earlier in standing if _may_end(later, earlier) and later.agrees_with(earlier)]
    nearest = [earlier for earlier in found if earlier.file == later.file] or found
    texts = {earlier.text for earlier in nearest}
    if later.is_platforms and all(earlier.agrees_with(nearest[0]) for earlier in nearest):
        return found
    # If the id stands for several posts, nothing says which is meant. Exports that overlap hold one post twice.
    return [earlier for earlier in found if earlier.text in texts] if len(texts) == 1 else []


def _may_end(later: _Entry, earlier: _Entry) -> bool:
    if later.origin != earlier.origin:
        # A tombstone does not say which platform its post is from, and a bare post does not either.
        may_be_one = not (later.is_platforms and earlier.is_platforms)
        return may_be_one and later.action == "deletion" and later.file == earlier.file
    if later.file == earlier.file:
        return bool(later.action)
    return later.action not in ("", "repeat")


def _are_row_numbers(index: sqlite3.Connection, *entries: _Entry) -> bool:
    """Files that were joined into one count up to the same id, or on from it, in both positions."""
    if not (entries[0].id.isdigit() and len(entries[0].id) < 10):
        return False
    query = "SELECT 1 FROM entries WHERE position = ? AND id = ?"
    for step in (-1, 1):
        neighbour = _key_of(int(entries[0].id) + step)
        if all(index.execute(query, (entry.position + step, neighbour)).fetchone() for entry in entries):
            return True
    return False
