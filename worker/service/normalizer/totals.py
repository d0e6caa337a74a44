"""Adds up what a batch did, for the metrics. They are changed only after its transaction has committed."""

from collections import Counter, defaultdict
from operator import attrgetter

from lexnorm_core import Result
from worker.service.metrics import Metrics, label_of

_edits_of = attrgetter("edits")
_words_of = attrgetter("words")


class BatchTotals:
    def __init__(self) -> None:
        #: Both are by reason.
        self.skipped: Counter[str] = Counter()
        self.dead_letters: Counter[str] = Counter()
        self.tombstones = 0
        self._results: defaultdict[str | None, list[Result]] = defaultdict(list)
        self._drugs: Counter[str | None] = Counter()

    def add_post(self, community: str | None, result: Result, drugs: int) -> None:
        """`drugs` is the number of its edits that recover a drug."""
        self._results[community].append(result)
        if drugs:
            self._drugs[community] += drugs

    def record(self, metrics: Metrics) -> None:
        for metric, reasons in ((metrics.skipped, self.skipped), (metrics.dead_letters, self.dead_letters)):
            for reason, messages in reasons.items():
                metric.labels(reason).inc(messages)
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
            metrics.mentions.labels(label_of(term), "exact" if is_exact else "recovered").inc(found)

    def _record_community(self, metrics: Metrics, community: str | None, results: list[Result]) -> None:
        label = metrics.community_label(community)
        edits = list(filter(None, map(_edits_of, results)))
        metrics.posts.labels(label).inc(len(results))
        metrics.words.labels(label).inc(sum(map(_words_of, results)))
        metrics.drugs_recovered.labels(label).inc(self._drugs[community])
        metrics.posts_edited.labels(label).inc(len(edits))
        for kind, made in Counter([edit.kind for of_post in edits for edit in of_post]).items():
            metrics.edits.labels(kind, label).inc(made)
