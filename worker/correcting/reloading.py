"""Notices when the user's files have changed and are whole again, and says what a reload has changed."""

import logging
import os
import time
from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Literal

from lexnorm_core import Options
from worker.correcting.user_files import file_signatures, line_lists
from worker.settings.correcting import CorrectorSettings

log = logging.getLogger(__name__)

ReloadOutcome = Literal["done", "failed"]

# A look costs a system call for each file.
_LOOK_SECONDS = 1
# A program that is still writing a file seldom pauses for this long.
_QUIET_SECONDS = 3
# A list with no line break at its end may have been cut in a word. Some editors save so too, so it is taken in the end.
_QUIET_SECONDS_IN_A_LINE = 10
# A log line names at most this many entries.
_MAX_NAMED = 20


class FileChanges:
    """Create it before the files are first read, so that no change is missed."""

    def __init__(self, settings: CorrectorSettings) -> None:
        self._settings = settings
        self._seen = file_signatures(settings)
        self._looked_at = time.monotonic()
        #: When the last change will have been left alone for long enough. It is None if no change waits.
        self._due_at: float | None = None

    def is_reload_due(self) -> bool:
        """Returns True once for each change, when the files have stopped changing. It is cheap to call often."""
        if time.monotonic() < self._looked_at + _LOOK_SECONDS or self.has_changed():
            return False
        if self._due_at is None or time.monotonic() < self._due_at:
            return False
        self._due_at = None
        return True

    def has_changed(self) -> bool:
        """Returns whether a file has changed since the last look. A reload then waits for quiet again."""
        self._looked_at = time.monotonic()
        signatures = file_signatures(self._settings)
        changed = {path for path, _ in set(signatures) ^ set(self._seen)}
        self._seen = signatures
        if not changed:
            return False
        is_in_a_line = any(map(_ends_in_a_line, changed.intersection(line_lists(self._settings))))
        quiet_seconds = _QUIET_SECONDS_IN_A_LINE if is_in_a_line else _QUIET_SECONDS
        self._due_at = max(self._due_at or 0, self._looked_at + quiet_seconds)
        return True


def _ends_in_a_line(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        # In UTF-16, a line break has a zero beside it.
        file.seek(-2, os.SEEK_END)
        return not file.read().rstrip(b"\0").endswith((b"\n", b"\r"))
    return False


def log_changes(old: Options, new: Options) -> None:
    """Names what a reload has added and removed. Decisions quote posts, so they are only counted."""
    _log_entries("watched names", _watched_names(old), _watched_names(new))
    _log_entries("protected words", old.protected, new.protected)
    _log_entries("abbreviations", _pairs(old.abbreviations), _pairs(new.abbreviations))
    _log_entries("corrections", _pairs(old.corrections), _pairs(new.corrections))
    _log_entries("drug names", old.drug_names, new.drug_names)
    _log_entries("terms", old.terms, new.terms)
    added = set(new.decisions) - set(old.decisions)
    removed = set(old.decisions) - set(new.decisions)
    if added or removed:
        log.info("Added %d and removed %d of the decisions.", len(added), len(removed))


def _log_entries(what: str, old: Collection[str], new: Collection[str]) -> None:
    if added := set(new) - set(old):
        log.info("Added %d to the %s: %s", len(added), what, _some_of(added))
    if removed := set(old) - set(new):
        log.warning("Removed %d from the %s: %s", len(removed), what, _some_of(removed))


def _some_of(entries: set[str]) -> str:
    named = ", ".join(map(repr, sorted(entries)[:_MAX_NAMED]))
    return f"{named} and more" if len(entries) > _MAX_NAMED else named


def _watched_names(options: Options) -> list[str]:
    return [term if name == term else f"{term} = {name}" for term, names in options.watched.items() for name in names]


def _pairs(replacements: Mapping[str, str]) -> list[str]:
    return [f"{written} = {meant}" for written, meant in replacements.items()]
