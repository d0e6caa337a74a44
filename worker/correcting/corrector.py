"""Normalizes posts for every command, so that all apply the user's files, redaction and limits in the same way."""

import gc
import logging
import time
from collections.abc import Iterable, Iterator
from copy import copy
from typing import Any

from lexnorm_core import Edit, LexnormError, Options, Result, RollingCounts
from lexnorm_core.internal.correction import (
    Draft,
    Pipeline,
    Request,
    explain_text,
    in_batches,
    recovers_a_drug,
    risks_of,
)
from lexnorm_core.internal.counts import CountedPost, CountLog, Counts
from worker.correcting.run_settings import RunSettings
from worker.correcting.user_files import file_signatures, read_options
from worker.posts import json_codec
from worker.posts.failures import to_invalid_post_error
from worker.posts.post import InvalidPostError, Post
from worker.posts.privacy import redact_post
from worker.settings import CorrectorSettings

log = logging.getLogger(__name__)
_CHECK_FILES_SECONDS = 1.0

#: The post (redacted, with `--redact`) and its result, or the error that prevented one.
Outcome = tuple[Post, Result] | InvalidPostError
_Prepared = tuple[Post, Draft] | InvalidPostError


class Corrector:
    """Runs the core's pipeline on posts, and reloads the user's files when they change. It serves one thread."""

    def __init__(self, settings: CorrectorSettings, counts: Counts, run: RunSettings | None = None) -> None:
        self._settings, self._counts = settings, counts
        self._redact, self._run_settings = run or RunSettings()
        self._file_signatures, self._checked_at = file_signatures(settings), time.monotonic()
        self.options = read_options(settings)
        self.pipeline = self._pipeline_for(self.options)
        # The word lists live as long as the process. Without this the collector walks them again and again.
        gc.freeze()
        gc.set_threshold(200_000)

    def copy_for_thread(self) -> "Corrector":
        """Returns a copy for another thread, with its own pipeline and the same counts."""
        clone = copy(self)
        clone.pipeline = self._pipeline_for(self.options)
        return clone

    def correct_all(self, posts: Iterable[Post]) -> Iterator[Outcome]:
        """Yields each post's outcome, in order. It does not count the posts."""
        for batch in in_batches(posts, lambda post: len(post.text)):
            yield from self._finish(self._prepare(batch))

    def correct_and_count(self, posts: list[Post], counts: RollingCounts) -> list[Outcome]:
        """Adds one batch to the counts that this corrector reads. Each post sees those of the posts before it."""
        prepared, outcomes = self._prepare(posts), list[Outcome]()
        for count_log in counts.add_batch(list(map(_as_counted, prepared))):
            outcomes += self._finish(prepared[len(outcomes) : len(outcomes) + len(count_log)], count_log)
        return outcomes

    def count(self, posts: list[Post], counts: RollingCounts) -> None:
        """Adds to the counts exactly what `correct_and_count` would."""
        for _ in counts.add_batch(list(map(_as_counted, self._prepare(posts)))):
            pass

    def explain(self, post: Post) -> dict[str, Any]:
        return explain_text(self.pipeline, _request_for(redact_post(post) if self._redact else post))

    def recovers_a_drug(self, edit: Edit) -> bool:
        return recovers_a_drug(edit, self.pipeline.lexicon)

    def risks_of(self, edit: Edit) -> list[str]:
        return risks_of(edit, self.pipeline.lexicon)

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
            self.pipeline, self.options = self._pipeline_for(options), options
        except (LexnormError, OSError) as error:
            log.error("Keeping the words and decisions as they were: %r", str(error))
            return
        log.info("Reloaded the word files and decisions.")
        self.log_manifest()
        # The old pipeline is among the frozen objects, and would otherwise never be freed.
        gc.unfreeze()
        gc.collect()
        gc.freeze()

    def log_manifest(self) -> None:
        log.info("Producing with this manifest: %s", json_codec.encode(self.pipeline.manifest).decode())

    def _pipeline_for(self, options: Options) -> Pipeline:
        return Pipeline(options, self._counts, settings=dict(self._run_settings))

    def _prepare(self, posts: list[Post]) -> list[_Prepared]:
        try:
            shown = list(map(redact_post, posts)) if self._redact else posts
            drafts = self.pipeline.prepare(list(map(_request_for, shown)))
        except Exception as error:
            # Retrying one by one keeps a bad post from failing the others.
            if len(posts) == 1:
                return [to_invalid_post_error(error, "corrector")]
            return [prepared for post in posts for prepared in self._prepare([post])]
        return list(zip(shown, drafts, strict=True))

    def _finish(self, prepared: list[_Prepared], count_log: CountLog | None = None) -> list[Outcome]:
        drafts = {number: one[1] for number, one in enumerate(prepared) if isinstance(one, tuple)}
        results = dict(zip(drafts, self._results(drafts, count_log), strict=True))
        outcomes: list[Outcome] = []
        for number, one in enumerate(prepared):
            if not isinstance(one, tuple):
                outcomes.append(one)
            else:
                outcomes.append((one[0], result) if isinstance(result := results[number], Result) else result)
        return outcomes

    def _results(self, drafts: dict[int, Draft], count_log: CountLog | None) -> list[Result | InvalidPostError]:
        """`drafts` are keyed by their posts' numbers in the log."""
        try:
            results = self.pipeline.finish(list(drafts.values()), count_log, drafts)
        except Exception as error:
            if len(drafts) == 1:
                return [to_invalid_post_error(error, "corrector")]
            # The failure left the drafts half done, so each is prepared again.
            again = self.pipeline.prepare([draft.request for draft in drafts.values()])
            return [self._results({number: draft}, count_log)[0] for number, draft in zip(drafts, again, strict=True)]
        return [InvalidPostError("too_large", one) if isinstance(one, str) else one for one in results]


def _request_for(post: Post) -> Request:
    return Request(post.text, post.community, post.language, post.links)


def _as_counted(prepared: _Prepared) -> CountedPost:
    if not isinstance(prepared, tuple):
        return CountedPost("", frozenset(), None, None)
    post, draft = prepared
    words = draft.vocabulary if post.is_countable and not draft.failure else frozenset()
    return CountedPost(post.text, words, post.community, post.created_at, post.author)
