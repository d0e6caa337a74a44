"""Normalizes posts for every command, so that all apply the user's files, redaction and limits in the same way."""

import gc
import logging
import time
from collections.abc import Iterable, Iterator
from copy import copy

from lexnorm_core import Edit, LexnormError, LimitError, Result
from lexnorm_core.door.correcting import Draft, Engine, Request, in_batches, recovers_a_drug, risks_of
from lexnorm_core.door.counting import Counts
from worker.correcting.user_files import file_signatures, read_options
from worker.posts.failures import to_invalid_post_error
from worker.posts.post import InvalidPostError, Post
from worker.posts.privacy import redact_post
from worker.settings import CorrectorSettings

log = logging.getLogger(__name__)
_CHECK_FILES_SECONDS = 1.0

#: The post (redacted, with `--redact`) and its result, or the error that prevented one.
Outcome = tuple[Post, Result] | InvalidPostError


class Corrector:
    """Runs the core's engine on posts, and reloads the user's files when they change. It serves one thread."""

    def __init__(self, settings: CorrectorSettings, counts: Counts, *, redact: bool = False) -> None:
        self._settings, self._counts, self._redact = settings, counts, redact
        self._file_signatures, self._checked_at = file_signatures(settings), time.monotonic()
        self.options = read_options(settings)
        self.engine = Engine(self.options, counts)
        # The word lists live as long as the process. Without this the collector walks them again and again.
        gc.freeze()
        gc.set_threshold(20_000)

    def copy_for_thread(self) -> "Corrector":
        """Returns a copy for another thread, with its own engine and the same counts."""
        clone = copy(self)
        clone.engine = Engine(self.options, self._counts)
        return clone

    def correct_all(self, posts: Iterable[Post]) -> Iterator[Outcome]:
        """Yields each post's outcome, in order. A post is finished when it is requested, with the counts by then."""
        for batch in in_batches(posts, lambda post: len(post.text)):
            yield from self._correct_batch(batch)

    def recovers_a_drug(self, edit: Edit) -> bool:
        return recovers_a_drug(edit, self.engine.knowledge.lexicon)

    def risks_of(self, edit: Edit) -> list[str]:
        return risks_of(edit, self.engine.knowledge.lexicon)

    def reload(self) -> None:
        """Reloads the user's files if they have changed. It is cheap enough to call often."""
        if time.monotonic() - self._checked_at < _CHECK_FILES_SECONDS:
            return
        self._checked_at = time.monotonic()
        if (signatures := file_signatures(self._settings)) == self._file_signatures:
            return
        self._file_signatures = signatures
        try:
            options = read_options(self._settings)
            self.engine, self.options = Engine(options, self._counts), options
        except (LexnormError, OSError) as error:
            log.error("Keeping the words and decisions as they were: %r", str(error))
            return
        log.info("Reloaded the word files and decisions.")
        # The old engine is among the frozen objects, and would otherwise never be freed.
        gc.unfreeze()
        gc.collect()
        gc.freeze()

    def _correct_batch(self, posts: list[Post]) -> Iterator[Outcome]:
        try:
            shown = list(map(redact_post, posts)) if self._redact else posts
            drafts = self.engine.prepare([Request(one.text, one.community, one.language, one.links) for one in shown])
        except Exception as error:
            # Retrying one by one keeps a bad post from failing the others.
            if len(posts) == 1:
                yield to_invalid_post_error(error, "corrector")
            else:
                yield from (outcome for post in posts for outcome in self._correct_batch([post]))
            return
        yield from map(self._finish, shown, drafts)

    def _finish(self, post: Post, draft: Draft) -> Outcome:
        try:
            return post, self.engine.finish(draft)
        except LimitError as error:
            return InvalidPostError("too_large", str(error))
        except Exception as error:
            return to_invalid_post_error(error, "corrector")
