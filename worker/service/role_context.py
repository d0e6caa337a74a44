"""Defines the context that both roles are given, and checks the cluster before they start."""

import logging
import threading
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from lexnorm_core import LexnormError
from worker.kafka.connection import connect
from worker.kafka.probe import BrokerProbe
from worker.kafka.reader import TopicReader
from worker.kafka.settings import BrokerSettings, RegistrySettings
from worker.kafka.topics import ClusterInfo, prepare_topics
from worker.kafka.transactions import TransactionalWriter
from worker.kafka.watchdog import Watchdog
from worker.kafka.writer import TopicWriter
from worker.service.counts_topic.layout import LAYOUT_KEY, CorruptRecordError, Layout, layout_in
from worker.service.metrics import Metrics
from worker.settings.correcting import CorrectorSettings, PrivacySettings, WindowSettings
from worker.settings.inputs import FieldSettings
from worker.settings.service import ServiceSettings, TopicSettings

log = logging.getLogger(__name__)
# Preparing takes about twenty requests, and any of them may meet a broker that is restarting.
_SECONDS_TO_PREPARE = 180


@dataclass(frozen=True, kw_only=True)
class Settings:
    broker: BrokerSettings
    registry: RegistrySettings
    topics: TopicSettings
    service: ServiceSettings
    window: WindowSettings
    corrector: CorrectorSettings
    fields: FieldSettings
    privacy: PrivacySettings
    #: Saved counts, to which the live ones are added.
    counts: Path | None = None
    #: Whether the normalizer adds to the counts, or only follows them.
    learn: bool = True

    @property
    def event_topics(self) -> list[str]:
        """The topics that a normalizer writes correction events and mentions to."""
        if self.corrector.watch:
            return [self.topics.corrections_topic, self.topics.mentions_topic]
        return [self.topics.corrections_topic]

    @property
    def post_topics(self) -> list[str]:
        """The topics that a normalizer writes posts, events and dead letters to."""
        return [self.topics.output_topic, self.topics.dead_letter_topic, *self.event_topics]


@dataclass(frozen=True)
class RoleContext:
    """Holds the settings, cluster facts and shared objects that a role needs."""

    settings: Settings
    cluster: ClusterInfo
    layout: Layout
    metrics: Metrics
    stop: threading.Event
    watchdog: Watchdog
    probe: BrokerProbe

    def writer(self, transactional_id: str, limits: Iterable[int]) -> TransactionalWriter:
        """Returns a new transactional writer. `limits` holds the maximum message size of each of its topics."""
        timeout = self.settings.service.session_timeout
        return TransactionalWriter(self.settings.broker, transactional_id, limits, timeout, self.watchdog)

    def report_deleted(self, kind: str, topic: str, partition: int, first: int, end: int) -> None:
        """Logs and counts the offsets from `first` up to `end`, which retention deleted before they were read."""
        self.metrics.deleted_unread.labels(kind).inc(end - first)
        log.error(
            "Retention deleted offsets %d to %d of %s[%d] before they were read.", first, end - 1, topic, partition
        )


def open_cluster(settings: Settings, stop: threading.Event, watchdog: Watchdog) -> tuple[ClusterInfo, Layout]:
    """Waits for a broker and prepares the topics. Raises if the count topics have a different layout."""
    admin = connect(settings.broker, stop)
    with watchdog.expecting("preparing the topics", _SECONDS_TO_PREPARE):
        cluster = prepare_topics(admin, settings.broker, settings.topics, settings.post_topics)
        return cluster, _agreed_layout(settings, cluster, stop)


def _agreed_layout(settings: Settings, cluster: ClusterInfo, stop: threading.Event) -> Layout:
    layout = Layout(
        bucket_seconds=settings.window.bucket_seconds,
        buckets=settings.window.buckets,
        shards=settings.service.shards,
        partitions=cluster.partitions[settings.topics.deltas_topic],
    )
    name = settings.topics.counts_topic
    group = settings.service.group
    stored = stored_layout(settings.broker, name, group, stop)
    if stored is None:
        writer = TopicWriter(settings.broker, name)
        writer.write(*layout.declaration(), partition=0)
        writer.flush()
        # Two processes may both have written a layout. The first one written wins.
        stored = stored_layout(settings.broker, name, group, stop)
    layout.check(stored or layout)
    return layout


def stored_layout(broker: BrokerSettings, topic: str, group: str, stop: threading.Event | None = None) -> Layout | None:
    """Returns the layout recorded in the counts topic, or None if it has none yet."""
    with TopicReader(broker, topic, partitions=[0], group=group) as reader:
        for message in reader.backlog(stop):
            try:
                return layout_in(message.value() or b"")
            except CorruptRecordError:
                if (message.key() or b"").startswith(LAYOUT_KEY):
                    raise LexnormError(
                        f"the layout record of {topic}, at offset {message.offset()}, is corrupt"
                    ) from None
    return None
