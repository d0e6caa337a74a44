"""Reads the posts of files, and reports each line that is not one."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, chain, groupby
from pathlib import Path
from typing import Any

import click

from lexnorm_core import LexnormError
from worker.files.read.binary import is_idle, is_stream, name_of
from worker.files.read.columns import choose_fields
from worker.files.read.dates import MIXED_ORDERS, YEAR_FIRST, DateOrderDetector
from worker.files.read.folders import files_at
from worker.files.read.formats import read_sources
from worker.files.read.read_stats import ReadStats
from worker.files.read.record import BROKEN_OFF, FilePost, FileRecord
from worker.files.read.text_stream import has_stray_byte
from worker.files.read.versions import last_versions
from worker.posts.failures import to_invalid_post_error
from worker.posts.parsing import parse_record, parse_text
from worker.posts.platforms.dispatch import is_known
from worker.posts.platforms.field_names import field_name
from worker.posts.platforms.pages import PageProse
from worker.posts.platforms.paths import get_path
from worker.posts.platforms.payload import without
from worker.posts.post import InvalidPostError, Post, Skipped
from worker.settings.inputs import AUTO, FieldSettings, FileSettings
from worker.util.terminal import progress, warn
from worker.util.times import AMBIGUOUS_ORDER, DateOrder

# How many posts may wait for a later date to show whether the day or the month comes first.
_MAX_WAITING_POSTS = 100_000
# How many records are looked at to choose a table's columns.
_SAMPLED_RECORDS = 200


class PostReader:
    """Reads posts from files. Call `finish` at the end, to report problems and set the exit status."""

    def __init__(self, settings: FileSettings, together: Sequence[Path] = ()) -> None:
        """Creates a reader. The files in `together` share one progress bar."""
        self._progress_ranges = _progress_ranges_of(together)
        self.settings = settings
        self.stats = ReadStats(settings.text_fields)
        self._row_settings = _for_rows(settings)
        #: The `--*-field` options that have matched no record so far: each one's part of a post, and its path.
        self._unmatched = [(part, path) for part, path in settings.paths.items() if part != "text"]
        self._unmatched += [("text", path) for path in settings.text_fields if path != AUTO]
        self._has_records = False
        self._is_cut_short = False
        #: For each column that was read, its name as the file spells it.
        self.written_names: dict[str, str] = {}

    def read(self, path: Path, description: str = "Reading", *, with_deletions: bool = False) -> Iterator[FilePost]:
        """Yields the posts of a file, or of each file in a folder.

        With `with_deletions`, each deletion that names a post is yielded too, in its turn.
        """
        parsed = self._parse_all(path, description)
        for file_post in parsed if self.settings.date_order else self._resolve_date_order(parsed):
            if not file_post.deletion:
                self.stats.record_post(file_post.post, file_post.path, file_post.record.line, file_post.record.format)
            if with_deletions or not file_post.deletion:
                yield file_post

    def read_last_versions(self, paths: Iterable[Path]) -> Iterator[FilePost]:
        """Reads all the files, and then yields their posts but for those that a later record edits or deletes."""
        return last_versions((one for path in paths for one in self.read(path, with_deletions=True)), self.stats)

    def objects(self, path: Path) -> Iterator[dict[str, Any]]:
        """Yields the JSON objects in a file of labels."""
        for file, records in read_sources(path, self.settings, lambda _: None):
            for record in records:
                if isinstance(record.value, dict):
                    yield record.value
                elif record.value is not None:  # `lexnorm tail` prints a tombstone as null.
                    cause = record.value if isinstance(record.value, InvalidPostError) else "it is not a JSON object"
                    self.stats.record_bad_line(file, record.line, str(cause))

    def read_corpus(self, path: Path) -> Iterator[Post]:
        """Yields the posts of a `--corpus`, which the summary leaves out."""
        return (file_post.post for file_post in self._parse_all(path, "Counting") if not file_post.deletion)

    def finish(self, *, summarize: bool = False) -> None:
        """Prints the warnings and the summary, and exits with status 1 if a line or a time was bad."""
        self.stats.warn_about_bad_times()
        self.check_fields()
        if summarize or self.stats.has_anything_to_report:
            warn(self.stats.summary())
        if self.stats.has_problems:
            raise click.exceptions.Exit(1)

    def check_fields(self) -> None:
        """Raises `LexnormError` if a `--*-field` option has matched no record."""
        if self._has_records and self._unmatched:
            part, path = min(self._unmatched)
            raise LexnormError(f"--{part}-field {path!r} matches no record")

    def check_whole(self) -> None:
        """Raises `LexnormError` if so little was read that the result must not replace an earlier one."""
        if self._is_cut_short:
            raise LexnormError("an input could not be read to its end")
        if self.stats.bad_lines and not self.stats.posts:
            raise LexnormError("no post could be read")

    def _parse_all(self, path: Path, description: str) -> Iterator[FilePost]:
        total, before = self._progress_ranges.get(path) or _progress_ranges_of([path]).get(path) or (None, 0)
        with progress(description, total, before) as advance:
            for file, records in read_sources(path, self.settings, advance):
                for header, table in groupby(records, key=lambda record: record.header):
                    self.written_names |= zip(header.columns, header.written, strict=True) if header else ()
                    yield from self._parse_table(file, table)

    def _parse_table(self, path: Path, records: Iterator[FileRecord]) -> Iterator[FilePost]:
        sample, failure = _sample_of(records, path)
        unknown = [one for one in sample if type(one.value) is dict and not is_known(one.value)]
        chosen = {}
        if unknown:
            settings = self._settings_for(unknown[0])
            chosen = choose_fields(name_of(path), [one.value for one in unknown], settings, is_table=unknown[0].is_row)
        for record in chain(sample, records):
            self._is_cut_short |= record.format == BROKEN_OFF
            if self._unmatched:
                self._look_for_fields(record)
            if isinstance(record.value, PageProse) and record.value.keys().isdisjoint(self.settings.text_fields):
                self.stats.record_unread(record.value)
                continue
            try:
                post = _checked(self._parse(record, chosen))
            except Exception as error:
                self.stats.record_bad_line(path, record.line, str(to_invalid_post_error(error, "reader")))
                continue
            if post.unread:
                self.stats.record_unread(post.unread)
            if isinstance(post, Post):
                yield FilePost(post, record, path, chosen)
                continue
            self.stats.record_skipped(post)
            if post.post:
                yield FilePost(post.post, record, path, chosen, post)
        if failure:
            raise failure

    def _look_for_fields(self, record: FileRecord) -> None:
        self._has_records = True
        spelled = field_name if record.is_row else str
        self._unmatched = [one for one in self._unmatched if get_path(record.value, spelled(one[1])) is None]

    def _settings_for(self, record: FileRecord) -> FieldSettings:
        return self._row_settings if record.is_row else self.settings

    def _parse(
        self, record: FileRecord, chosen: dict[str, str | None], order: DateOrder | None = None
    ) -> Post | Skipped:
        if isinstance(record.value, InvalidPostError):
            raise record.value
        if isinstance(record.value, Skipped):
            return record.value
        if record.format == "text":
            return parse_text(record.value)
        settings = replace(self._settings_for(record), date_order=order) if order else self._settings_for(record)
        return parse_record(record.value, settings, is_row=record.is_row, chosen=chosen)

    def _resolve_date_order(self, posts: Iterable[FilePost]) -> Iterator[FilePost]:
        """Holds back a post with a date such as 03/02/2026, and those after it, until another date shows the order."""
        detector = DateOrderDetector()
        file_post = None
        waiting = list[FilePost]()
        has_given_up = False
        for file_post in posts:
            if detector.add(file_post.post.written_time):
                self.stats.record_bad_line(file_post.path, file_post.record.line, MIXED_ORDERS)
            waiting.append(file_post)
            has_given_up |= len(waiting) > _MAX_WAITING_POSTS
            if detector.orders or has_given_up or waiting[0].post.time_problem != AMBIGUOUS_ORDER:
                yield from (self._reparse_date(one, detector.orders) for one in waiting)
                waiting.clear()
        yield from waiting
        if file_post and detector.suggests_year_first:
            self.stats.record_bad_line(file_post.path, file_post.record.line, YEAR_FIRST)

    def _reparse_date(self, file_post: FilePost, orders: set[DateOrder]) -> FilePost:
        if len(orders) != 1 or file_post.deletion or file_post.post.time_problem != AMBIGUOUS_ORDER:
            return file_post
        post = self._parse(file_post.record, file_post.chosen, *orders)
        assert isinstance(post, Post)
        return file_post._replace(post=post)


def _for_rows(settings: FileSettings) -> FileSettings:
    """Spells the `--*-field` options as a table's columns are spelled here."""
    columns: dict[str, Any] = {
        f"{part}_field": field_name(path) for part, path in without(settings.paths, "text").items()
    }
    return replace(settings, **columns, text_field=tuple(map(field_name, settings.text_fields)))


def _checked(post: Post | Skipped) -> Post | Skipped:
    if isinstance(post, Post) and not post.text.isascii() and has_stray_byte(post.text):
        raise InvalidPostError("not_text", "it has bytes that do not fit the file's encoding: give --encoding")
    if isinstance(post, Post) and post.text == "#NAME?":
        raise InvalidPostError("no_text", "a spreadsheet took its text for a formula, and saved #NAME? in its place")
    return post


def _sample_of(records: Iterator[FileRecord], path: Path) -> tuple[list[FileRecord], Exception | None]:
    """Takes the first records, as far as they have arrived. An error is kept until they have been processed."""
    sample: list[FileRecord] = []
    try:
        for record in records:
            sample.append(record)
            if len(sample) == _SAMPLED_RECORDS or record.format == "text" or is_idle(path):
                break
    except (LexnormError, OSError) as error:
        return sample, error
    return sample, None


def _progress_ranges_of(paths: Sequence[Path]) -> dict[Path, tuple[int, int]]:
    """Maps each path to the total size of all and of those before it. It is empty if one is a pipe."""
    if any(map(is_stream, paths)):
        return {}
    sizes = (sum(file.stat().st_size for file in files_at(path)) for path in paths)
    *starts, total = accumulate(sizes, initial=0)
    return {path: (total, start) for path, start in zip(paths, starts, strict=True)}
