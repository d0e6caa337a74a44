"""Defines every metric of the service. Tests check the docs and the dashboard against this list."""

import logging
import re
from collections.abc import Collection, Mapping
from itertools import islice, product
from typing import Literal, NamedTuple, get_args

from prometheus_client import CollectorRegistry, Counter, Gauge, ProcessCollector, disable_created_metrics

from lexnorm_core.counts.counting import Uncounted
from lexnorm_core.text.redaction import redact
from worker.correcting.reloading import ReloadOutcome
from worker.posts.post import REASONS
from worker.posts.retractions import RetractionReason
from worker.service.histogram import BulkHistogram
from worker.util.terminal import CONTROLS

log = logging.getLogger(__name__)

# From one short batch to the latency of a backlog.
_SECONDS_BUCKETS = (0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300, 1800)
# A name comes from the input, and every scrape repeats it.
_MAX_LABEL_LENGTH = 64
# A feed has a few such fields. More would be keys that are themselves data.
_MAX_FIELD_LABELS = 20
# A key with spaces, an at sign or a long number in it may be a survey's question, or may name a person.
_is_field_name = re.compile(r"(?!.*\d{4})[A-Za-z_][\w.\[\]*-]{0,63}", re.ASCII).fullmatch
_MATCHES = ("exact", "recovered")
UncountedReason = Literal[Uncounted, "counted_before"]


class MetricDescription(NamedTuple):
    name: str
    type: str
    labels: tuple[str, ...]
    meaning: str


def label_of(name: str) -> str:
    return CONTROLS.sub("?", name[:_MAX_LABEL_LENGTH])


class Metrics:
    """Holds the service's metrics. Work is counted after its transaction commits, so they agree with the topics."""

    def __init__(self, max_community_labels: int = 0, max_product_labels: int = 0) -> None:
        disable_created_metrics()  # type: ignore[no-untyped-call]
        self.registry = CollectorRegistry()
        self.descriptions: list[MetricDescription] = []
        self._max_community_labels = max_community_labels
        self._max_product_labels = max_product_labels
        self._community_labels: dict[str, str] = {}
        self._product_labels: dict[str, str] = {}
        self._field_labels: set[str] = set()
        ProcessCollector(registry=self.registry)

        self.posts = self._counter("posts", "Posts written to the output topic.", "community")
        self.words = self._counter("words", "Words in those posts.", "community")
        self.posts_edited = self._counter("posts_edited", "Posts with at least one edit.", "community")
        self.edits = self._counter("edits", "Edits made; each is also a correction event.", "kind", "community")
        self.drugs_recovered = self._counter(
            "drug_mentions_recovered", "Edits that brought out the name of a drug.", "community"
        )
        self.mentions = self._counter(
            "mentions",
            "Mentions of watched products: `exact`, or `recovered` from another spelling.",
            "product",
            "match",
        )
        self.unknown_words = self._counter("unknown_words", "Unknown words `before` and `after` the edits.", "stage")
        self.foreign_posts = self._counter("foreign_posts", "Posts left unchanged because they are not in English.")
        self.posts_over_budget = self._counter(
            "posts_over_budget", "Posts whose end was left as typed, because they take too much work."
        )
        self.dead_letters = self._counter("dead_letters", "Messages sent to the dead-letter topic.", "reason")
        self.skipped = self._counter("skipped_events", "Platform events that hold no post.", "reason")
        self.tombstones = self._counter("tombstones", "Kafka tombstones in the input.")
        self.retracted = self._counter(
            "retracted_posts", "Posts taken back with tombstones, since they were `deleted` or `edited`.", "reason"
        )
        self.unread_fields = self._counter(
            "unread_fields", "Posts with prose in a field that is neither corrected nor searched.", "field"
        )
        self.reloads = self._counter("reloads", "Reloads of your word files: `done` or `failed`.", "outcome")
        self.reload_failing = self._gauge("reload_failing", "1 while one of your word files cannot be read.")
        self.failures = self._counter(
            "failures", "Times that a `consume`, `produce` or `count` failed and was retried.", "stage"
        )
        self.batch_seconds = self._histogram("batch_seconds", "Time to process and commit a batch.")
        self.latency = self._histogram("latency_seconds", "Time from a record's Kafka timestamp to its commit.")
        self.lag = self._gauge("consumer_lag", "Messages waiting in the partitions of this process.", "role")
        self.vocabulary = self._gauge("vocabulary_words", "Distinct words in this normalizer's copy of the counts.")
        self.counts_age = self._gauge(
            "counts_age_seconds", "Time since the counter wrote the newest entry in that copy."
        )
        self.deltas_folded = self._counter("deltas_folded", "Count deltas that the counter has taken in.")
        self.corrupt_records = self._counter("corrupt_count_records", "Count records refused as unreadable.", "role")
        self.uncounted_posts = self._counter("uncounted_posts", "Posts written whose words were not counted.", "reason")
        self.window_jumps = self._counter(
            "window_jumps", "Times that the window moved by over a quarter of its length at once."
        )
        self.window_outliers = self._counter("window_outliers", "Posts far ahead of the window, which did not move it.")
        self.input_stuck = self._gauge(
            "input_stuck",
            "1 for an input that cannot be read. The partition is `all` for a whole topic.",
            "topic",
            "partition",
            "reason",
        )
        self.deleted_unread = self._counter(
            "deleted_unread",
            "Offsets of the `input` or `deltas` that retention deleted before they were read.",
            "topic",
        )
        self.broker_reachable = self._gauge("broker_reachable", "1 if a broker has answered in the last 15 seconds.")
        self.ready = self._gauge("ready", "1 when a role is caught up and working.", "role")

        # A series that starts at zero shows its first increase.
        for metric, values in (
            (self.dead_letters, REASONS),
            (self.skipped, ("not_a_post", "deleted")),
            (self.retracted, get_args(RetractionReason)),
            (self.reloads, get_args(ReloadOutcome)),
            (self.failures, ("consume", "produce", "count")),
            (self.uncounted_posts, get_args(UncountedReason)),
            (self.deleted_unread, ("input", "deltas")),
            (self.unknown_words, ("before", "after")),
            (self.corrupt_records, ("normalizer", "counter")),
        ):
            for value in values:
                metric.labels(value)

    def watch(self, products: Collection[str]) -> None:
        """Gives the first products of a watch list their labels, and drops the series of those that have left it."""
        old_labels = set(self._product_labels.values())
        self._product_labels = {name: label_of(name) for name in islice(products, self._max_product_labels)}
        for labels in product(old_labels - set(self._product_labels.values()), _MATCHES):
            self.mentions.remove(*labels)
        # A series that starts at zero shows a product's first mention as an increase.
        for labels in product(set(map(self.product_label, products)), _MATCHES):
            self.mentions.labels(*labels)

    def product_label(self, name: str) -> str:
        return self._product_labels.get(name, "other")

    def community_label(self, community: str | None) -> str:
        """Returns the label for a community: its name, "none", or "other" once there are too many labels."""
        if community is None:
            return "none"
        labels = self._community_labels
        if community not in labels and len(labels) < self._max_community_labels:
            labels[community] = label_of(community)
        return labels.get(community, "other")

    def count_reload(self, outcome: ReloadOutcome) -> None:
        self.reloads.labels(outcome).inc()
        self.reload_failing.set(outcome == "failed")

    def count_unread(self, posts_by_field: Mapping[str, int]) -> None:
        """Also logs the labels that are new."""
        new_labels = []
        for name, posts in posts_by_field.items():
            label = self._field_label(name)
            self.unread_fields.labels(label).inc(posts)
            if label not in self._field_labels:
                self._field_labels.add(label)
                new_labels.append(label)
        if new_labels:
            log.warning(
                "Posts have prose that is neither corrected nor searched, in: %s. To read it, see --text-field.",
                ", ".join(new_labels),
            )

    def _field_label(self, name: str) -> str:
        if name in self._field_labels:
            return name
        has_room = len(self._field_labels) < _MAX_FIELD_LABELS
        if has_room and _is_field_name(name) and redact(name) == name:
            return name
        return "other"

    def _describe(self, name: str, kind: str, meaning: str, labels: tuple[str, ...]) -> str:
        self.descriptions.append(MetricDescription(f"lexnorm_{name}", kind, labels, meaning))
        return f"lexnorm_{name}"

    def _counter(self, name: str, meaning: str, *labels: str) -> Counter:
        return Counter(
            self._describe(f"{name}_total", "counter", meaning, labels), meaning, labels, registry=self.registry
        )

    def _gauge(self, name: str, meaning: str, *labels: str) -> Gauge:
        return Gauge(self._describe(name, "gauge", meaning, labels), meaning, labels, registry=self.registry)

    def _histogram(self, name: str, meaning: str) -> BulkHistogram:
        histogram = BulkHistogram(self._describe(name, "histogram", meaning, ()), meaning, _SECONDS_BUCKETS)
        self.registry.register(histogram)
        return histogram
