"""Counts what was read from files, so that nothing is dropped without a report."""

import re
from collections import Counter
from pathlib import Path

from worker.files.read.binary import name_of
from worker.posts.post import Post, Skipped
from worker.util.terminal import warn

_SKIPPED = {"deleted": "deleted", "not_a_post": "with no post"}
_MAX_SOURCES = 4
_is_rounded = re.compile(r"\d(?:[.,]\d+)?[eE]\+\d\d").fullmatch


class ReadStats:
    """Counts posts, skipped events and bad lines, and writes the summary that a command ends with."""

    def __init__(self) -> None:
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
        return self.has_problems or bool(self._skipped or self.left_out)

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

    def record_bad_line(self, path: Path, line: int, problem: str) -> None:
        self.bad_lines += 1
        warn(f"{name_of(path)}, line {line}: {problem}")

    def warn_about_bad_times(self) -> None:
        for problem, posts in self._bad_times.items():
            location = self._first_locations[problem]
            warn(f"{location}: {problem}. This holds for {_pluralize(posts, 'post')}: kept, but not counted.")

    def summary(self) -> str:
        sources = [f"{kind}: {fields}" for (kind, fields), _ in self._posts.most_common()]
        shown = "; ".join([*sources[:_MAX_SOURCES], "and others"] if len(sources) > _MAX_SOURCES else sources)
        skipped = ", ".join(f"{events:,} {_SKIPPED[reason]}" for reason, events in self._skipped.items())
        sentences = [f"Read {_pluralize(self._posts.total(), 'post')} ({shown or 'no fields'})."]
        events = _pluralize(self._skipped.total(), "event")
        sentences.append(f"Skipped {events} ({skipped})." if skipped else "Skipped nothing.")
        for change, posts in sorted(self.left_out.items()):
            sentences.append(f"Left out {_pluralize(posts, 'post')} that a later record {change}.")
        if self._bad_times:
            sentences.append(f"No usable time in {_pluralize(self._bad_times.total(), 'post')}.")
        if self.bad_lines:
            sentences.append(f"{_pluralize(self.bad_lines, 'bad line')}; the rest was processed.")
        return " ".join(sentences)


def _pluralize(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"
