import sys
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

import click
from confluent_kafka import Message

from worker.cli.command import command, group_option, option
from worker.kafka.connection import connect
from worker.kafka.reader import TopicReader
from worker.kafka.settings import BrokerSettings
from worker.posts.post import InvalidPostError
from worker.posts.retractions import retraction_of_tombstone
from worker.service.normalizer.input_records import headers_of
from worker.settings.declaring import POSITIVE
from worker.settings.service import TopicSettings
from worker.util.terminal import print_line, warn


@command(broker=BrokerSettings, topics=TopicSettings)
@click.argument("topic", required=False)
@option("from_start", True, "Begin with the oldest message, or only show new ones.")
@option("follow", False, "Keep waiting for messages at the end of the topic.")
@option("limit", None, "Stop after this many.", type=POSITIVE)
@group_option
def tail(
    topic: str | None,
    from_start: bool,
    follow: bool,
    limit: int | None,
    group: str,
    broker: BrokerSettings,
    topics: TopicSettings,
) -> None:
    """Print a topic's committed messages, one to a line.

    TOPIC is the output topic unless given. A tombstone is printed as null, and standard error says what it takes back.
    """
    connect(broker)
    with (
        TopicReader(broker, topic or topics.output_topic, from_start=from_start, group=group) as reader,
        suppress(KeyboardInterrupt),
    ):
        is_endless = follow or not from_start
        messages = _endlessly(reader) if is_endless else reader.backlog()
        for message in islice(messages, limit):
            value = message.value()
            print_line(b"null" if value is None else value)
            sys.stdout.flush()
            if value is None:
                _describe_tombstone(message)


def _endlessly(reader: TopicReader) -> Iterator[Message]:
    while True:
        yield from reader.poll(0.5)


def _describe_tombstone(message: Message) -> None:
    headers = {}
    with suppress(InvalidPostError):
        headers = dict(headers_of(message) or ())
    retraction = retraction_of_tombstone(headers)
    if retraction.post_id is None:
        key = (message.key() or b"").decode(errors="replace")
        warn(f"Tombstone: all with the key {key} was {retraction.reason}.")
    else:
        warn(f"Tombstone: the post {retraction.post_id} was {retraction.reason}.")
