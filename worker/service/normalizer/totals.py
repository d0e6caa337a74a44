"""Adds up what a batch did, for the metrics. They are changed only after its transaction has committed."""

from collections import Counter, defaultdict
from operator import attrgetter

from lexnorm_core import Result
from worker.posts.post import Post, Skipped
from worker.posts.retractions import Retraction
from worker.service.metrics import Metrics

_edits_of = attrgetter("edits")
_words_of = attrgetter("words")


class BatchTotals:
    def __init__(self) -> None:
        #: These three are by reason.
        self._retracted: Counter[str] = Counter()
        self._skipped: Counter[str] = Counter()
        self.dead_letters: Counter[str] = Counter()
        self.tombstones = 0
        self._results: defaultdict[str | None, list[Result]] = defaultdict(list)
        self._drugs: Counter[str | None] = Counter()
        self._unread_fields: Counter[str] = Counter()

    def add_post(self, post: Post, result: Result, drugs: int) -> None:
        """`drugs` is the number of its edits that recover a drug."""
        self._results[post.community].append(result)
        if drugs:
            self._drugs[post.community] += drugs
        if post.unread:
            self._unread_fields.update(post.unread.keys())

    def add_skipped(self, event: Skipped) -> None:
        self._skipped[event.reason] += 1
        self._unread_fields.update(event.unread.keys())

    def add_retractions(self, retractions: list[Retraction]) -> None:
        for retraction in retractions:
            self._retracted[retraction.reason] += 1

    def record(self, metrics: Metrics) -> None:
        by_reason = (
            (metrics.skipped, self._skipped),
            (metrics.dead_letters, self.dead_letters),
            (metrics.retracted, self._retracted),
        )
        for metric, reasons in by_reason:
            for reason, messages in reasons.items():
                metric.labels(reason).inc(messages)
        metrics.count_unread(self._unread_fields)
        metrics.tombstones.inc(self.tombstones)
        for community, of_community in self._results.items():
            self._record_community(metrics, community, of_community)
        results = [result for of_community in self._results.values() for result in of_community]
        if results:
            metrics.unknown_words.labels("before").inc(sum([result.unknown_before for result in results]))
            metrics.unknown_words.labels("after").inc(sum([result.unknown_after for result in results]))
        metrics.foreign_posts.inc(sum([result.language != "en" for result in results]))
        metrics.posts_over_budget.inc(sum([result.uncorrected_from is not None for result in results]))
        mentions = Counter([(one.term, one.is_exact) for result in results for one in result.mentions])
        for (term, is_exact), found in mentions.items():
            metrics.mentions.labels(metrics.product_label(term), "exact" if is_exact else "recovered").inc(found)

    def _record_community(self, metrics: Metrics, community: str | None, results: list[Result]) -> None:
        label = metrics.community_label(community)
        edits = list(filter(None, map(_edits_of, results)))
        metrics.posts.labels(label).inc(len(results))
        metrics.words.labels(label).inc(sum(map(_words_of, results)))
        metrics.drugs_recovered.labels(label).inc(self._drugs[community])
        metrics.posts_edited.labels(label).inc(len(edits))
        for kind, made in Counter([edit.kind for of_post in edits for edit in of_post]).items():
            metrics.edits.labels(kind, label).inc(made)
