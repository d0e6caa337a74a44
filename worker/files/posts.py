"""Reads the posts of files, and reports each line that is not one."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import click

from lexnorm_core import RollingCounts
from worker.files.records import FileRecord, read_records
from worker.files.text_stream import STANDARD_INPUT
from worker.posts.parsing import field_name, parse_record, parse_text
from worker.posts.post import Post, Skipped, UnusableError
from worker.settings import FieldSettings, FileSettings
from worker.terminal import warn, with_progress


class FilePost(NamedTuple):
    post: Post
    record: FileRecord


class PostReader:
    """Call `finish` when done: it makes the exit status say whether any line was bad."""

    def __init__(self, settings: FileSettings) -> None:
        self.settings = settings
        self.problems = self.skipped = 0
        paths = ("text_field", "id_field", "community_field", "time_field")
        self._columns = replace(
            FieldSettings(), **{name: field_name(path) for name in paths if (path := getattr(settings, name))}
        )

    def read(self, path: Path, description: str = "Reading") -> Iterator[FilePost]:
        for record in with_progress(read_records(path, self.settings), description):
            try:
                post = self._parse(record)
            except UnusableError as error:
                self.report(path, record.line, str(error))
                continue
            if isinstance(post, Skipped):
                self.skipped += 1
                continue
            if post.time_problem:
                self.report(path, record.line, f"{post.time_problem}. The post is kept, with no time")
            yield FilePost(post, record)

    def objects(self, path: Path) -> Iterator[dict[str, Any]]:
        """The JSON objects of a file of labels."""
        for record in read_records(path, self.settings):
            if isinstance(record.value, dict):
                yield record.value
            else:
                cause = record.value if isinstance(record.value, UnusableError) else "it is not a JSON object"
                self.report(path, record.line, str(cause))

    def add_corpus(self, counts: RollingCounts, paths: Iterable[Path]) -> RollingCounts:
        for path in paths:
            for post, _ in self.read(path, "Counting"):
                if not post.is_repost:
                    counts.add_standing(post.text, post.community)
        return counts

    def report(self, path: Path, line: int, problem: str) -> None:
        self.problems += 1
        warn(f"{'standard input' if path == STANDARD_INPUT else path}, line {line}: {problem}")

    def finish(self) -> None:
        if self.skipped:
            warn(f"Skipped {self.skipped:,} events that hold no post (likes, follows, deletions).")
        if self.problems:
            raise click.ClickException(
                f"{self.problems:,} bad {'line' if self.problems == 1 else 'lines'}; the rest was processed"
            )

    def _parse(self, record: FileRecord) -> Post | Skipped:
        if isinstance(record.value, UnusableError):
            raise record.value
        if record.format == "text":
            return parse_text(record.value)
        return parse_record(record.value, self._columns if record.format == "table" else self.settings)
