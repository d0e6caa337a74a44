"""Creates the topics that are missing, and learns what the service must know about them."""

import logging
import time
from contextlib import suppress
from dataclasses import dataclass

from confluent_kafka import KafkaError, KafkaException, Producer
from confluent_kafka.admin import AdminClient, ConfigResource, NewTopic, ResourceType  # type: ignore[attr-defined]

from lexnorm_core import LexnormError
from worker.kafka.connection import client_config
from worker.settings import BrokerSettings, TopicSettings

log = logging.getLogger(__name__)

_TIMEOUT = 30
_MONTH_MS = str(30 * 24 * 3600 * 1000)
# Entries are rewritten every second. Small segments let compaction keep up, which keeps recovery short.
_COMPACTED = {
    "cleanup.policy": "compact",
    "segment.bytes": str(16 << 20),
    "segment.ms": str(3600 * 1000),
    "min.cleanable.dirty.ratio": "0.2",
}


@dataclass(frozen=True)
class Topics:
    partitions: dict[str, int]
    #: The lowest `max.message.bytes` of the topics that are written to, if the broker tells.
    message_limit: int | None
    is_embedded: bool


def prepare_topics(admin: AdminClient, broker: BrokerSettings, names: TopicSettings) -> Topics:
    posts = [names.input_topic, names.output_topic, names.corrections_topic, names.dead_letter_topic]
    counts = [names.deltas_topic, names.counts_topic]
    if len({*posts, *counts}) < len(posts) + len(counts):
        raise LexnormError("the six topics must have different names")
    configs = {names.counts_topic: _COMPACTED, names.dead_letter_topic: {"retention.ms": _MONTH_MS}}
    partitions = ensure_topics(admin, broker, names, posts, configs) | ensure_topics(
        admin, broker, names, counts, configs
    )
    if partitions[names.deltas_topic] != partitions[names.counts_topic]:
        raise LexnormError(f"{names.deltas_topic} and {names.counts_topic} must have the same number of partitions")
    if is_embedded(admin):
        return Topics(partitions, None, True)

    stored = _configs(admin, posts[1:] + counts)
    if stored.get(names.counts_topic, _COMPACTED)["cleanup.policy"] != "compact":
        raise LexnormError(f"{names.counts_topic} must have cleanup.policy=compact, or counts will be lost")
    return Topics(
        partitions, min((int(config["max.message.bytes"]) for config in stored.values()), default=None), False
    )


def ensure_topics(
    admin: AdminClient,
    broker: BrokerSettings,
    settings: TopicSettings,
    names: list[str],
    configs: dict[str, dict[str, str]] | None = None,
) -> dict[str, int]:
    """Each topic's number of partitions. New topics get as many as the first of `names` that exists."""
    found = _partition_counts(admin, names)
    missing = [name for name in names if name not in found]
    if missing and not settings.create_topics:
        raise LexnormError(f"these topics do not exist, and --no-create-topics is set: {', '.join(missing)}")
    if missing and is_embedded(admin):
        # It has no call to create a topic, and makes one when a producer asks about it.
        producer = Producer(client_config(broker))
        for name in missing:
            producer.list_topics(name, timeout=_TIMEOUT)
    elif missing:
        size, copies = next(iter(found.values()), settings.partitions), settings.replication_factor or -1
        wanted = [NewTopic(name, size, copies, config=(configs or {}).get(name, {})) for name in missing]
        for name, created in admin.create_topics(wanted, request_timeout=_TIMEOUT).items():
            try:
                created.result()
                log.info("Created the topic %s with %d partitions.", name, size)
            except KafkaException as error:
                if error.args[0].code() != KafkaError.TOPIC_ALREADY_EXISTS:
                    raise LexnormError(f"cannot create the topic {name}: {error.args[0].str()}") from None
    deadline = time.monotonic() + _TIMEOUT
    while len(found := _partition_counts(admin, names)) < len(names):
        if time.monotonic() > deadline:
            raise LexnormError(f"the broker does not show the topics {', '.join(missing)}: check this user's rights")
        time.sleep(0.1)
    return found


def is_embedded(admin: AdminClient) -> bool:
    return str(admin.list_topics(timeout=_TIMEOUT).cluster_id).startswith("mockCluster")


def _partition_counts(admin: AdminClient, names: list[str]) -> dict[str, int]:
    topics = admin.list_topics(timeout=_TIMEOUT).topics
    return {name: len(topics[name].partitions) for name in names if name in topics and topics[name].partitions}


def _configs(admin: AdminClient, names: list[str]) -> dict[str, dict[str, str]]:
    """Of the topics that this user may describe."""
    configs = {}
    resources = [ConfigResource(ResourceType.TOPIC, name) for name in names]
    for resource, described in admin.describe_configs(resources, request_timeout=_TIMEOUT).items():
        with suppress(KafkaException):
            configs[resource.name] = {name: entry.value for name, entry in described.result().items()}
    return configs
