"""The topics and the other settings of the service."""

from dataclasses import dataclass
from typing import ClassVar

import click

from lexnorm_core import LexnormError
from worker.settings.declaring import PORT, POSITIVE, setting
from worker.util.times import parse_time

COUNTS_TOPIC = "lexnorm.counts"
GROUP = "lexnorm"


@dataclass(frozen=True)
class TopicSettings:
    heading: ClassVar = "Topics"

    input_topic: tuple[str, ...] = setting(("posts.raw",), "Where raw posts arrive.", multiple=True)
    output_topic: str = setting("posts.normalized", "Where normalized posts go.")
    corrections_topic: str = setting("posts.corrections", "Where correction events go.")
    mentions_topic: str = setting("posts.mentions", "Where mentions go. It is needed only with --watch.")
    dead_letter_topic: str = setting("posts.dead-letters", "Where unusable messages go.")
    deltas_topic: str = setting("lexnorm.count-deltas", "Where normalizers send word counts.")
    counts_topic: str = setting(COUNTS_TOPIC, "The compacted changelog of the counts.")
    create_topics: bool = setting(True, "Create topics that are missing.")
    partitions: int = setting(4, "Partitions of a new input or count topic. Outputs follow the input.", type=POSITIVE)
    replication_factor: int | None = setting(
        None, "Copies of a new topic. The broker's default if unset.", type=POSITIVE
    )

    def __post_init__(self) -> None:
        if not self.inputs:
            raise LexnormError("--input-topic names no topic")

    @property
    def inputs(self) -> list[str]:
        return list(dict.fromkeys(name for names in self.input_topic for name in names.replace(",", " ").split()))


def parse_start_from(value: object) -> str | float:
    """Parses `--start-from` into "earliest", "latest" or Unix seconds."""
    if str(value).lower() in ("earliest", "latest"):
        return str(value).lower()
    return 0.0 if str(value) == "0" else parse_time(str(value))


@dataclass(frozen=True)
class ServiceSettings:
    heading: ClassVar = "The service"

    group: str = setting(GROUP, "The prefix of the consumer groups and transactional ids.")
    instance_id: str | None = setting(
        None,
        "A name that this normalizer keeps across restarts, so that it clears its own unfinished transaction at once.",
    )
    start_from: str | float | None = setting(
        None,
        "Where to read a partition that the group has no offset for. Unset, offsets that have expired stop the worker.",
        type=parse_start_from,
        metavar="earliest|latest|TIME",
    )
    shards: int = setting(16, "Into how many entries a bucket's words are divided.", type=click.IntRange(1, 4096))
    batch_size: int = setting(2000, "The most posts in a transaction.", type=POSITIVE)
    linger_ms: int = setting(40, "How long a batch waits to fill.", type=click.IntRange(0, 60_000))
    fold_ms: int = setting(
        1000,
        "How long the counter gathers deltas before it writes. A few wait up to five times as long.",
        type=click.IntRange(10, 60_000),
    )
    session_timeout: int = setting(
        15,
        "Seconds of silence after which a process loses its partitions and its open transaction.",
        type=click.IntRange(6, 300),
    )
    max_message_bytes: int = setting(
        1_000_000,
        "The largest message to write. A lower limit on a topic is obeyed.",
        type=click.IntRange(4096, 100_000_000),
    )
    plain_text: bool = setting(True, "Take a message that is not JSON as the text of a post.")
    metrics_host: str = setting("127.0.0.1", "The address of /metrics, /healthz and /readyz.")
    metrics_port: int = setting(9464, "Their port. 0 takes any free one.", type=PORT)
    max_community_labels: int = setting(
        50, "Communities past this many share the label 'other'.", type=click.IntRange(0)
    )
    max_product_labels: int = setting(
        200, "Products past this many lines of the watch list share the label 'other'.", type=click.IntRange(0)
    )
