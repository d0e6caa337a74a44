"""Reads the posts in an archive from X or Mastodon, zipped or unpacked."""

import html
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import PurePath
from typing import Any

from worker.files.read.record import FileRecord
from worker.posts.platforms.paths import get_path
from worker.util.times import TimeError, parse_time

#: Says whether a file of an archive holds the user's posts.
is_archived = re.compile(
    r"(?:.*/)?(?:(?:(?:note-|community-|deleted-)?tweets?)(?:-part\d+)?\.js|outbox\.json)"
).fullmatch
# The two copies of a long post are at most this many seconds apart.
_SECONDS_APART = 2
# They begin alike for this long, whatever is cut from the short one.
_SAME_LETTERS = 30
_drop_noise = re.compile(r"^(?:@\w+\s+)+|https?://\S+|\W+").sub


def archive_records(members: Iterable[str], read: Callable[[str], Iterator[FileRecord]]) -> Iterator[FileRecord]:
    """X keeps a long post twice: cut short among the others, and whole as a note. It comes out once, and whole."""
    notes: defaultdict[int, list[FileRecord]] = defaultdict(list)
    for member in sorted(members, key=lambda member: (not PurePath(member).name.startswith("note-"), member)):
        for record in read(member):
            if (second := _second_of(get_path(record.value, "noteTweet.createdAt"))) is not None:
                notes[second].append(record)
                continue
            whole = _with_whole_text(record, notes) if notes else record
            is_deleted = PurePath(member).name.startswith("deleted-") and isinstance(whole.value, dict)
            yield whole._replace(value=whole.value | {"__deleted": True}) if is_deleted else whole
    yield from (note for of_second in notes.values() for note in of_second)


def _with_whole_text(record: FileRecord, notes: dict[int, list[FileRecord]]) -> FileRecord:
    """Takes the post's note out of `notes`, if it has one."""
    tweet = get_path(record.value, "tweet")
    if (second := _second_of(get_path(tweet, "created_at"))) is None:
        return record
    for near in range(second - _SECONDS_APART, second + _SECONDS_APART + 1):
        for note in notes.get(near, ()):
            whole = get_path(note.value, "noteTweet.core.text")
            if _letters(whole).startswith(_letters(tweet.get("full_text"))[:_SAME_LETTERS]):
                notes[near].remove(note)
                return record._replace(value=record.value | {"tweet": tweet | {"full_text": whole}})
    return record


def _letters(text: Any) -> str:
    return _drop_noise("", html.unescape(str(text)))


def _second_of(written: Any) -> int | None:
    with suppress(TimeError):
        return int(parse_time(written))
    return None
