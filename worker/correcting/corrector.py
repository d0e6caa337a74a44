"""Normalizes posts for every command, so that all apply the user's files, redaction and limits in the same way."""

import gc
import logging
from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import copy
from functools import partial
from itertools import compress
from typing import Any, cast

from lexnorm_core import Edit, LexnormError, Options, Result, RollingCounts
from lexnorm_core.analysis.risks import Risks
from lexnorm_core.counts.table import Counts
from lexnorm_core.counts.view import CountLog, CountsView
from lexnorm_core.mentions.watch_list import WatchList
from lexnorm_core.pipeline.batches import in_batches
from lexnorm_core.pipeline.explanation import explain_text
from lexnorm_core.pipeline.pipeline import Pipeline
from lexnorm_core.pipeline.reading import Reading
from worker.correcting.read_posts import ReadPost, counted_posts, each_alone, read_posts, request_for
from worker.correcting.reloading import FileChanges, ReloadOutcome, log_changes
from worker.correcting.run_settings import RunSettings
from worker.correcting.user_files import read_options
from worker.posts import json_codec
from worker.posts.post import InvalidPostError, Post
from worker.posts.privacy import redact_post
from worker.settings.correcting import CorrectorSettings

log = logging.getLogger(__name__)

# A batch makes this many objects that soon go again. The collector would walk them for nothing.
_OBJECTS_BEFORE_COLLECTING = 200_000

#: The post (redacted, with `--redact`) and its result, or the error that prevented one.
Outcome = tuple[Post, Result] | InvalidPostError
#: Says of each post whether it is to be corrected.
Chooser = Callable[[Pipeline, Sequence[ReadPost]], list[bool]]


class Corrector:
    """Runs the core's pipeline on posts, and reloads the user's files when they change. It serves one thread."""

    def __init__(
        self,
        settings: CorrectorSettings,
        counts: Counts,
        run: RunSettings | None = None,
        also_watched: WatchList | None = None,
    ) -> None:
        self._also_watched = also_watched
        self._settings = settings
        self._counts = counts
        self._run = run or RunSettings()
        self._file_changes = FileChanges(settings)
        self.options = read_options(settings)
        self.pipeline = self._pipeline_for(self.options)
        self._risks = Risks(self.pipeline.lexicon, self.options.watched)
        # The word lists live as long as the process. Without this the collector walks them again and again.
        gc.freeze()
        gc.set_threshold(_OBJECTS_BEFORE_COLLECTING)

    def copy_for_thread(self) -> "Corrector":
        """Returns a copy for another thread, with its own pipeline and the same counts."""
        clone = copy(self)
        clone.pipeline = self._pipeline_for(self.options)
        return clone

    def read(self, posts: Sequence[Post]) -> list[ReadPost | InvalidPostError]:
        """Does the work that needs no counts."""
        return read_posts(posts, self.pipeline.reader, redact=self._run.redact)

    def correct_all(self, posts: Iterable[Post]) -> Iterator[Outcome]:
        """Yields each post's outcome, in order. It does not count the posts."""
        for batch in in_batches(posts, lambda post: len(post.text)):
            yield from self.correct(self.read(batch))

    def correct(self, posts: Sequence[ReadPost | InvalidPostError]) -> list[Outcome]:
        return cast("list[Outcome]", self.correct_chosen(posts, None, None))

    def correct_chosen(
        self, posts: Sequence[ReadPost | InvalidPostError], counts: RollingCounts | None, choose: Chooser | None
    ) -> list[Outcome | None]:
        """Gives None for the posts that `choose` passes over.

        All are added to `counts`, which must be those that this corrector reads. Each post sees those before it.
        """
        readable = [post for post in posts if isinstance(post, ReadPost)]
        logs: Iterable[CountLog | None] = counts.add_logged(counted_posts(readable)) if counts else [None]
        outcomes: list[Outcome | None] = []
        for count_log in logs:
            end = len(outcomes) + len(count_log.communities if count_log else readable)
            outcomes += self._correct_run(readable[len(outcomes) : end], count_log, choose)
        remaining = iter(outcomes)
        return [next(remaining) if isinstance(post, ReadPost) else post for post in posts]

    def _correct_run(
        self, posts: list[ReadPost], count_log: CountLog | None, choose: Chooser | None
    ) -> list[Outcome | None]:
        readings = [post.reading for post in posts]
        views = self.pipeline.views(readings, count_log)
        chosen: Sequence[int] = range(len(posts))
        if choose:
            # A post that makes the choice fail is taken, and is then reported as it fails again.
            chosen = list(compress(chosen, each_alone(partial(choose, self.pipeline), posts)))
        results = each_alone(self._results, [(readings[at], views[at]) for at in chosen])
        outcomes: list[Outcome | None] = [None] * len(posts)
        for at, result in zip(chosen, results, strict=True):
            outcomes[at] = (posts[at].post, result) if isinstance(result, Result) else result
        return outcomes

    def _results(self, posts: Sequence[tuple[Reading, CountsView]]) -> list[Result]:
        return self.pipeline.run([reading for reading, _ in posts], [view for _, view in posts]).results

    def explain(self, post: Post) -> dict[str, Any]:
        return explain_text(self.pipeline, request_for(redact_post(post) if self._run.redact else post))

    def recovers_a_drug(self, edit: Edit) -> bool:
        return self._risks.recovers_a_drug(edit)

    def risks_of(self, edit: Edit) -> list[str]:
        return self._risks.of(edit)

    def reload(self) -> ReloadOutcome | None:
        """Reloads all the user's files or none, once a change to them is over. It is cheap enough to call often."""
        if not self._file_changes.is_reload_due():
            return None
        try:
            options = read_options(self._settings)
            pipeline = self._pipeline_for(options)
        except (LexnormError, OSError) as error:
            log.error("Keeping the words and decisions as they were. A restart would fail: %r", str(error))
            return "failed"
        if self._file_changes.has_changed():
            return None
        log.info("Reloaded the word files and decisions.")
        log_changes(self.options, options)
        self.pipeline = pipeline
        self.options = options
        self._risks = Risks(pipeline.lexicon, options.watched)
        self.log_manifest()
        # The old pipeline is among the frozen objects, and would otherwise never be freed.
        gc.unfreeze()
        gc.collect()
        gc.freeze()
        return "done"

    def log_manifest(self) -> None:
        log.info("Producing with this manifest: %s", json_codec.encode(self.pipeline.manifest).decode())

    def _pipeline_for(self, options: Options) -> Pipeline:
        return Pipeline(options, self._counts, settings=dict(self._run.changed), also_watched=self._also_watched)
