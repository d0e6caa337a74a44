"""Normalizes posts for every command: with the user's files, redaction and limits applied alike."""

import gc
import logging
import time
import traceback
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from lexnorm_core import LexnormError, LimitError, Normalizer, Result
from lexnorm_core.counts.table import Counts
from lexnorm_core.text.redaction import redact
from worker.files.word_lists import read_words
from worker.posts.post import Post, UnusableError
from worker.posts.privacy import redact_post
from worker.settings import CorrectorSettings

log = logging.getLogger(__name__)

_CHECK_FILES_SECONDS = 1.0


class Corrector:
    def __init__(self, settings: CorrectorSettings, counts: Counts, *, redact: bool = False) -> None:
        self._redact = redact
        self._protected_files = settings.protected_words
        self._file_states = _states(self._protected_files)
        self._checked_at = time.monotonic()
        self.normalizer = Normalizer(settings.options(), counts)
        # The word lists live as long as the process. Without this the collector walks them again and again.
        gc.freeze()
        gc.set_threshold(20_000)

    def correct(self, post: Post) -> tuple[Post, Result]:
        """The post as it may be shown, and its result. Any failure is an `UnusableError`."""
        try:
            return (
                self._redacted(post) if self._redact else (post, self.normalizer.normalize(post.text, post.community))
            )
        except LimitError as error:
            raise UnusableError("too_large", str(error)) from None
        except Exception as error:
            # The exception's own message could quote the post.
            where = "".join(traceback.format_tb(error.__traceback__))
            log.error("The corrector raised %s on one post:\n%s", type(error).__name__, where)
            raise UnusableError("internal_error", f"the corrector raised {type(error).__name__}") from None

    def _redacted(self, post: Post) -> tuple[Post, Result]:
        post = redact_post(post)
        result = self.normalizer.normalize(post.text, post.community)
        # Markup can hide an address ("pat&#64;example.org") until it is decoded. Then the decoded text must serve.
        if redact(result.normalized) != result.normalized or any(
            _unmasks(edit.original, edit.replacement) for edit in result.edits
        ):
            post = replace(post, text=redact(result.normalized))
            result = self.normalizer.normalize(post.text, post.community)
        return post, result

    def reload_protected_words(self) -> None:
        """Cheap enough to call often. A file that cannot be read leaves the words as they were."""
        if not self._protected_files or time.monotonic() - self._checked_at < _CHECK_FILES_SECONDS:
            return
        self._checked_at = time.monotonic()
        if (states := _states(self._protected_files)) != self._file_states:
            self._file_states = states
            try:
                words = read_words(self._protected_files)
                self.normalizer.protect(words)
                log.info("Reloaded %d protected words.", len(words))
            except (LexnormError, OSError) as error:
                log.error("Keeping the protected words as they were: %r", str(error))


def _unmasks(original: str, replacement: str) -> bool:
    return any(mask in replacement and mask not in original for mask in ("-URL-", "-EMAIL-"))


def _states(paths: tuple[Path, ...]) -> list[tuple[int, int, int]]:
    states = []
    for path in paths:
        with suppress(OSError):
            status = path.stat()
            states.append((status.st_mtime_ns, status.st_size, status.st_ino))
    return states
