"""What both roles are started with, and the checks that they pass before they start."""

import threading
from dataclasses import dataclass

from lexnorm_core import LexnormError
from lexnorm_core.counts.records import LAYOUT_KEY, CorruptRecordError, Layout, layout_in
from worker.kafka.connection import connect
from worker.kafka.reader import TopicReader
from worker.kafka.topics import Topics, prepare_topics
from worker.kafka.writer import TopicWriter
from worker.service.metrics import Metrics
from worker.settings import (
    BrokerSettings,
    CorrectorSettings,
    FieldSettings,
    PrivacySettings,
    ServiceSettings,
    TopicSettings,
    WindowSettings,
)

# Room for the record's own framing.
_FRAMING_BYTES = 512


@dataclass(frozen=True, kw_only=True)
class Settings:
    broker: BrokerSettings
    topics: TopicSettings
    service: ServiceSettings
    window: WindowSettings
    corrector: CorrectorSettings
    fields: FieldSettings
    privacy: PrivacySettings


@dataclass(frozen=True)
class Context:
    settings: Settings
    cluster: Topics
    layout: Layout
    metrics: Metrics
    stop: threading.Event

    @property
    def message_limit(self) -> int:
        own = self.settings.service.max_message_bytes
        return min(own, self.cluster.message_limit or own) - _FRAMING_BYTES


def open_context(settings: Settings, metrics: Metrics, stop: threading.Event) -> Context:
    """Waits for the broker, prepares the topics, and refuses count topics that were laid out another way."""
    cluster = prepare_topics(connect(settings.broker, stop), settings.broker, settings.topics)
    layout = Layout(
        bucket_seconds=settings.window.bucket_seconds,
        buckets=settings.window.buckets,
        shards=settings.service.shards,
        partitions=cluster.partitions[settings.topics.deltas_topic],
    )
    name, group = settings.topics.counts_topic, settings.service.group
    if (stored := stored_layout(settings.broker, name, group)) is None:
        writer = TopicWriter(settings.broker, name)
        writer.write(*layout.declaration(), partition=0)
        writer.flush()
        # Two processes may both have written one. The first written holds.
        stored = stored_layout(settings.broker, name, group)
    layout.check(stored or layout)
    return Context(settings, cluster, layout, metrics, stop)


def stored_layout(broker: BrokerSettings, topic: str, group: str = "lexnorm") -> Layout | None:
    with TopicReader(broker, topic, partition=0, group=group) as reader:
        for message in reader.backlog():
            try:
                return layout_in(message.value() or b"")
            except CorruptRecordError:
                if (message.key() or b"").startswith(LAYOUT_KEY):
                    raise LexnormError(
                        f"the layout record of {topic}, at offset {message.offset()}, is corrupt"
                    ) from None
    return None
