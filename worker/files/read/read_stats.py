"""Counts what was read from files, so that nothing is dropped without a report."""

import re
import shlex
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

from worker.files.read.binary import name_of
from worker.posts.post import Post, Skipped
from worker.settings.inputs import AUTO
from worker.util.terminal import counted, warn

_SKIPPED = {"deleted": "deleted", "not_a_post": "with no post"}
# This keeps the summary short enough to read.
_MAX_SOURCES = 4
#: Where ids are used as keys, a file may have endless fields.
MAX_UNREAD_FIELDS = 50
_is_rounded = re.compile(r"\d(?:[.,]\d+)?[eE]\+\d\d").fullmatch


class ReadStats:
    """Counts posts, skipped events and bad lines, and writes the summary that a command ends with."""

    def __init__(self, text_fields: Sequence[str] = ()) -> None:
        self._text_fields = text_fields
        #: The number of records with prose that was not read, for each field.
        self._unread: Counter[str] = Counter()
        #: It is called with each record's unread prose.
        self.on_unread: Callable[[Mapping[str, str]], object] = lambda _: None
        self.bad_lines = 0
        #: The number of posts that a later record has "edited" or "deleted".
        self.left_out: Counter[str] = Counter()
        #: The number of posts for each file format and set of fields.
        self._posts: Counter[tuple[str, str]] = Counter()
        self._skipped: Counter[str] = Counter()
        self._bad_times: Counter[str] = Counter()
        self._first_locations: dict[str, str] = {}
        self._has_rounded_ids = False

    @property
    def posts(self) -> int:
        return self._posts.total()

    @property
    def has_problems(self) -> bool:
        return bool(self.bad_lines or self._bad_times)

    @property
    def has_anything_to_report(self) -> bool:
        return self.has_problems or bool(self._skipped or self.left_out or self._unread)

    def record_post(self, post: Post, path: Path, line: int, file_format: str) -> None:
        self._posts[file_format, post.source] += 1
        if not self._has_rounded_ids and isinstance(post.id, str) and _is_rounded(post.id):
            self._has_rounded_ids = True
            warn(f"{name_of(path)}, line {line}: a spreadsheet has rounded the ids. Save them as text.")
        if post.time_problem:
            self._bad_times[post.time_problem] += 1
            self._first_locations.setdefault(post.time_problem, f"{name_of(path)}, line {line}")

    def record_skipped(self, event: Skipped) -> None:
        self._skipped[event.reason] += 1

    def record_sent(self, event: Skipped) -> None:
        """A deletion that is passed on has not been skipped after all."""
        self._skipped -= Counter([event.reason])

    def record_unread(self, prose: Mapping[str, str]) -> None:
        self.on_unread(prose)
        self._unread.update(name for name in prose if name in self._unread or len(self._unread) < MAX_UNREAD_FIELDS)

    def record_bad_line(self, path: Path, line: int, problem: str) -> None:
        self.bad_lines += 1
        warn(f"{name_of(path)}, line {line}: {problem}")

    def warn_about_bad_times(self) -> None:
        for problem, posts in self._bad_times.items():
            location = self._first_locations[problem]
            warn(f"{location}: {problem}. This holds for {counted(posts, 'post')}: kept, but not counted.")

    def summary(self) -> str:
        sources = [f"{kind}: {fields}" for (kind, fields), _ in self._posts.most_common()]
        shown = "; ".join([*sources[:_MAX_SOURCES], "and others"] if len(sources) > _MAX_SOURCES else sources)
        skipped = ", ".join(f"{events:,} {_SKIPPED[reason]}" for reason, events in self._skipped.items())
        sentences = [f"Read {counted(self._posts.total(), 'post')} ({shown or 'no fields'})."]
        events = counted(self._skipped.total(), "event")
        sentences.append(f"Skipped {events} ({skipped})." if skipped else "Skipped nothing.")
        for change, posts in sorted(self.left_out.items()):
            sentences.append(f"Left out {counted(posts, 'post')} that a later record {change}.")
        if self._bad_times:
            sentences.append(f"No usable time in {counted(self._bad_times.total(), 'post')}.")
        if self.bad_lines:
            sentences.append(f"{counted(self.bad_lines, 'bad line')}; the rest was processed.")
        if self._unread:
            sentences.append(self._about_unread())
        return " ".join(sentences)

    def _about_unread(self) -> str:
        fields = [f"{name} ({counted(records, 'record')})" for name, records in self._unread.most_common()]
        more = ", and perhaps others" if len(fields) >= MAX_UNREAD_FIELDS else ""
        flags = flags_to_read(self._text_fields, self._unread)
        return f"Did not read the prose in {', '.join(fields)}{more}. To read it, give {flags}"


def flags_to_read(text_fields: Sequence[str], more: Iterable[str]) -> str:
    return " ".join(f"--text-field {shlex.quote(path)}" for path in [*(text_fields or [AUTO]), *more])
