"""Creates missing topics, and reads the partition counts and configs that the service needs."""

import logging
import time
from dataclasses import dataclass
from typing import NamedTuple

from confluent_kafka import KafkaError, KafkaException, Producer
from confluent_kafka.admin import AdminClient, ConfigResource, NewTopic, ResourceType  # type: ignore[attr-defined]

from lexnorm_core import LexnormError
from worker.kafka.connection import client_config
from worker.kafka.settings import BrokerSettings
from worker.settings.service import TopicSettings

log = logging.getLogger(__name__)

# Creating a topic waits for the controller, which can be slow.
_REQUEST_SECONDS = 10
# How long the brokers may take to learn of a new topic.
_PROPAGATION_SECONDS = 30
# Kafka's settings are in milliseconds.
_HOUR_MS = 3600 * 1000
# How long a topic keeps the words of a post. It is Kafka's own default, which a cluster may have changed.
_RETENTION_DAYS = 7
# A dead letter waits for a person.
_DEAD_LETTER_RETENTION_DAYS = 30


def _expiring_configs(days: int) -> list[dict[str, str]]:
    """Returns the configs to try in order, because some managed services refuse some settings."""
    # A broker may compact by default, which would keep only one delta, event or dead letter for each key.
    uncompacted = {"cleanup.policy": "delete"}
    expiring = uncompacted | {"retention.ms": str(days * 24 * _HOUR_MS)}
    # Kafka deletes only whole segments. One segment a day keeps a record for at most a day longer.
    return [expiring | {"segment.ms": str(24 * _HOUR_MS)}, expiring, uncompacted, {}]


def _counts_configs() -> list[dict[str, str]]:
    """Returns the configs to try in order. None of them is without compaction."""
    compacted = {"cleanup.policy": "compact"}
    # Every start reads the transaction markers that are kept. A reader that misses a tombstone stays right: an entry
    # says which increments it includes, and a later bucket says which entries have expired.
    brief = compacted | {"delete.retention.ms": str(_HOUR_MS)}
    # Entries are rewritten every second. Small segments let compaction keep up, which keeps recovery short.
    small_segments = {"segment.ms": str(_HOUR_MS), "segment.bytes": str(16 << 20), "min.cleanable.dirty.ratio": "0.2"}
    return [brief | small_segments, brief | {"segment.bytes": str(64 << 20)}, brief, compacted]


_TRANSIENT_CODES = {KafkaError.REQUEST_TIMED_OUT, KafkaError.NOT_CONTROLLER, KafkaError.THROTTLING_QUOTA_EXCEEDED}
_CONFIG_REFUSED_CODES = {KafkaError.POLICY_VIOLATION, KafkaError.INVALID_CONFIG, KafkaError.INVALID_REQUEST}


class TopicConfig(NamedTuple):
    """Holds the topic settings that decide whether the broker accepts a message."""

    max_bytes: int
    cleanup_policy: str


@dataclass(frozen=True)
class ClusterInfo:
    """Holds what the service learned about the cluster at start-up."""

    partitions: dict[str, int]
    #: The configs of the topics that the service writes to, if the broker describes them.
    topic_configs: dict[str, TopicConfig]
    is_embedded: bool


def prepare_topics(admin: AdminClient, broker: BrokerSettings, names: TopicSettings, written: list[str]) -> ClusterInfo:
    """Creates and checks the service's topics. Raises `LexnormError` if they are set up wrongly.

    `written` are the topics for posts and events.
    """
    posts = [*names.inputs, *written]
    counts = [names.deltas_topic, names.counts_topic]
    if len({*posts, *counts}) < len(posts) + len(counts):
        raise LexnormError("the topics must have different names")
    configs = {
        names.counts_topic: _counts_configs(),
        names.dead_letter_topic: _expiring_configs(_DEAD_LETTER_RETENTION_DAYS),
    }
    lacking = _lacking_inputs(admin, broker, names)
    partitions = dict.fromkeys(lacking, 0)
    partitions |= ensure_topics(admin, broker, names, [name for name in posts if name not in lacking], configs)
    partitions |= ensure_topics(admin, broker, names, counts, configs)
    if partitions[names.deltas_topic] != partitions[names.counts_topic]:
        raise LexnormError(f"{names.deltas_topic} and {names.counts_topic} must have the same number of partitions")
    if is_embedded(admin):
        return ClusterInfo(partitions, {}, True)

    topic_configs = describe_topic_configs(admin, written + counts)
    if names.counts_topic not in topic_configs:
        log.warning(
            "Cannot check that %s is compacted. If it is not, counts will be lost. Allow DescribeConfigs on it.",
            names.counts_topic,
        )
    elif topic_configs[names.counts_topic].cleanup_policy != "compact":
        raise LexnormError(f"{names.counts_topic} must have cleanup.policy=compact, or counts will be lost")
    if names.deltas_topic in topic_configs and "compact" in topic_configs[names.deltas_topic].cleanup_policy:
        raise LexnormError(f"{names.deltas_topic} must have cleanup.policy=delete, or counts will be lost")
    return ClusterInfo(partitions, topic_configs, False)


def _lacking_inputs(admin: AdminClient, broker: BrokerSettings, names: TopicSettings) -> list[str]:
    """Returns the inputs that cannot be seen or made. While another can be read, they do not stop the start."""
    found = _partition_counts(admin, names.inputs)
    lacking = []
    for name in [name for name in names.inputs if found and name not in found]:
        try:
            ensure_topics(admin, broker, names, [*found, name])
        except LexnormError as error:
            log.error("Starting without the input %s: %s.", name, error)
            lacking.append(name)
    return lacking


def ensure_topics(
    admin: AdminClient,
    broker: BrokerSettings,
    settings: TopicSettings,
    names: list[str],
    configs: dict[str, list[dict[str, str]]] | None = None,
) -> dict[str, int]:
    """Creates the missing topics, and returns the partition count of each topic in `names`.

    A new topic gets as many partitions as the first of `names` that exists.
    """
    found = _partition_counts(admin, names)
    missing = [name for name in names if name not in found]
    if missing and not settings.create_topics:
        raise LexnormError(f"these topics do not exist, and --no-create-topics is set: {', '.join(missing)}")
    if missing and is_embedded(admin):
        # The embedded broker has no CreateTopics. It creates a topic when a producer asks about it.
        producer = Producer(client_config(broker))
        for name in missing:
            producer.list_topics(name, timeout=_REQUEST_SECONDS)
    else:
        size = next(iter(found.values()), settings.partitions)
        copies = settings.replication_factor or -1
        for name in missing:
            own_configs = (configs or {}).get(name)
            _create(admin, name, size, copies, own_configs or _expiring_configs(_RETENTION_DAYS))
    deadline = time.monotonic() + _PROPAGATION_SECONDS
    while True:
        found = _partition_counts(admin, names)
        if len(found) == len(names):
            return found
        if time.monotonic() > deadline:
            raise LexnormError(f"the broker does not show the topics {', '.join(missing)}: check this user's rights")
        time.sleep(0.1)


def _create(admin: AdminClient, name: str, size: int, copies: int, configs: list[dict[str, str]]) -> None:
    for config in configs:
        try:
            topic = NewTopic(name, size, copies, config=config)
            admin.create_topics([topic], request_timeout=_REQUEST_SECONDS)[name].result()
        except KafkaException as exception:
            error = exception.args[0]
            if error.code() == KafkaError.TOPIC_ALREADY_EXISTS:
                return
            # The client's own errors, such as a lost connection, have codes below zero.
            if error.code() < 0 or error.code() in _TRANSIENT_CODES:
                raise
            # The cluster's default replication factor may need brokers that are still starting.
            if error.code() == KafkaError.INVALID_REPLICATION_FACTOR and copies < 0:
                raise
            if error.code() not in _CONFIG_REFUSED_CODES or config is configs[-1]:
                raise LexnormError(f"cannot create the topic {name}: {error.str()}") from None
            log.info("The broker refuses our settings for %s (%s). Trying with fewer.", name, error.str())
        else:
            log.info("Created the topic %s with %d partitions.", name, size)
            return


def is_embedded(admin: AdminClient) -> bool:
    return str(admin.list_topics(timeout=_REQUEST_SECONDS).cluster_id).startswith("mockCluster")


def _partition_counts(admin: AdminClient, names: list[str]) -> dict[str, int]:
    topics = admin.list_topics(timeout=_REQUEST_SECONDS).topics
    return {name: len(topics[name].partitions) for name in names if name in topics and topics[name].partitions}


def describe_topic_configs(admin: AdminClient, names: list[str]) -> dict[str, TopicConfig]:
    """Returns the configs of the topics that this user may describe.

    Raises `KafkaException` if the broker does not answer, or does not know one of the topics yet.
    """
    topic_configs = {}
    resources = [ConfigResource(ResourceType.TOPIC, name) for name in names]
    for resource, described in admin.describe_configs(resources, request_timeout=_REQUEST_SECONDS).items():
        try:
            config = {name: entry.value for name, entry in described.result().items()}
        except KafkaException as error:
            if error.args[0].code() < 0 or error.args[0].code() == KafkaError.UNKNOWN_TOPIC_OR_PART:
                raise
            continue
        if "max.message.bytes" in config and "cleanup.policy" in config:
            topic_configs[resource.name] = TopicConfig(int(config["max.message.bytes"]), config["cleanup.policy"])
    return topic_configs
