"""Reads the posts of files, and reports each line that is not one."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from pathlib import Path
from typing import Any, NamedTuple

import click

from lexnorm_core import LexnormError, RollingCounts
from worker.files.account import Account
from worker.files.dates import MIXED_ORDERS, YEAR_FIRST, DateSurvey
from worker.files.records import FileRecord, read_records
from worker.posts.failures import as_unusable
from worker.posts.parsing import parse_record, parse_text
from worker.posts.platforms.payload import dig
from worker.posts.platforms.plain import field_name
from worker.posts.post import Post, Skipped, UnusableError
from worker.settings import FieldSettings, FileSettings
from worker.terminal import progress, warn
from worker.times import UNSETTLED_ORDER, DateOrder

# How many posts may wait for a later date to show whether the day or the month comes first.
_MOST_WAITING = 100_000


class FilePost(NamedTuple):
    post: Post
    record: FileRecord
    path: Path


class PostReader:
    """Call `finish` when done: it says what went wrong, and sets the exit status."""

    def __init__(self, settings: FileSettings, together: Sequence[Path] = ()) -> None:
        """The progress through the files that are read `together` is shown as that of one."""
        self._places = _places_of(together)
        self.settings = settings
        self.account = Account()
        columns: dict[str, Any] = {f"{part}_field": field_name(path) for part, path in settings.paths.items()}
        self._columns = replace(settings, **columns)
        #: The parts whose field the user has named, and no record has had so far.
        self._unmatched = set(settings.paths)
        self._has_records = False

    def read(self, path: Path, description: str = "Reading") -> Iterator[FilePost]:
        parsed = self._parse_all(path, description)
        for found in parsed if self.settings.date_order else self._with_settled_dates(parsed):
            self.account.note_post(found.post, path, found.record.line, found.record.format)
            yield found

    def objects(self, path: Path) -> Iterator[dict[str, Any]]:
        """The JSON objects of a file of labels."""
        for record in read_records(path, self.settings):
            if isinstance(record.value, dict):
                yield record.value
            else:
                cause = record.value if isinstance(record.value, UnusableError) else "it is not a JSON object"
                self.account.note_bad_line(path, record.line, str(cause))

    def add_corpus(self, counts: RollingCounts, paths: Iterable[Path]) -> RollingCounts:
        """These posts never expire, so their times do not matter, and they are not in the account."""
        for path in paths:
            for post, *_ in self._parse_all(path, "Counting"):
                if not post.is_repost:
                    counts.add_standing(post.text, post.community)
        return counts

    def finish(self, *, summarize: bool = False) -> None:
        self.account.warn_of_times()
        if self._has_records and self._unmatched:
            part = min(self._unmatched)
            raise LexnormError(f"--{part}-field {self.settings.paths[part]!r} matches no record")
        if summarize or self.account.has_news:
            warn(self.account.summary())
        if self.account.has_problems:
            raise click.exceptions.Exit(1)

    def _records(self, path: Path, description: str) -> Iterator[FileRecord]:
        total, before = self._places.get(path) or _places_of([path]).get(path) or (None, 0)
        with progress(description, total, before) as advance:
            yield from read_records(path, self.settings, advance)

    def _parse_all(self, path: Path, description: str) -> Iterator[FilePost]:
        for record in self._records(path, description):
            if self._unmatched:
                self._look_for_fields(record)
            try:
                post = self._parse(record)
            except Exception as error:
                self.account.note_bad_line(path, record.line, str(as_unusable(error, "reader")))
                continue
            if isinstance(post, Skipped):
                self.account.note_skipped(post)
            else:
                yield FilePost(post, record, path)

    def _look_for_fields(self, record: FileRecord) -> None:
        self._has_records = True
        paths = self._settings_for(record).paths
        self._unmatched = {part for part in self._unmatched if dig(record.value, paths[part]) is None}

    def _settings_for(self, record: FileRecord) -> FieldSettings:
        return self._columns if record.is_row else self.settings

    def _parse(self, record: FileRecord, order: DateOrder | None = None) -> Post | Skipped:
        if isinstance(record.value, UnusableError):
            raise record.value
        if isinstance(record.value, Skipped):
            return record.value
        if record.format == "text":
            return parse_text(record.value)
        settings = replace(self._settings_for(record), date_order=order) if order else self._settings_for(record)
        return parse_record(record.value, settings, is_row=record.is_row)

    def _with_settled_dates(self, posts: Iterable[FilePost]) -> Iterator[FilePost]:
        """A date such as 03/02/2026 waits, with the posts after it, until another date of the file shows the order."""
        survey, found = DateSurvey(), None
        shown, waiting = survey.orders, list[FilePost]()
        has_given_up = False
        for found in posts:
            if survey.note(found.post.written_time):
                self.account.note_bad_line(found.path, found.record.line, MIXED_ORDERS)
            waiting.append(found)
            has_given_up |= len(waiting) > _MOST_WAITING
            if shown or has_given_up or waiting[0].post.time_problem != UNSETTLED_ORDER:
                yield from (self._in_order(one, shown) for one in waiting)
                waiting.clear()
        yield from waiting
        if found and survey.suggests_year_first:
            self.account.note_bad_line(found.path, found.record.line, YEAR_FIRST)

    def _in_order(self, found: FilePost, shown: set[DateOrder]) -> FilePost:
        if len(shown) != 1 or found.post.time_problem != UNSETTLED_ORDER:
            return found
        post = self._parse(found.record, *shown)
        assert isinstance(post, Post)
        return found._replace(post=post)


def _places_of(paths: Sequence[Path]) -> dict[Path, tuple[int, int]]:
    """For each file, the bytes of them all and of those before it. Empty if one is a pipe, which has no size."""
    if not all(path.is_file() for path in paths):
        return {}
    *starts, total = accumulate((path.stat().st_size for path in paths), initial=0)
    return {path: (total, start) for path, start in zip(paths, starts, strict=True)}
