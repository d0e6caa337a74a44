import sys
from contextlib import suppress
from itertools import chain, islice

import click

from worker.cli.command import command, group_option, option
from worker.kafka.connection import connect
from worker.kafka.reader import TopicReader
from worker.kafka.settings import BrokerSettings
from worker.settings.declaring import POSITIVE
from worker.settings.service import TopicSettings
from worker.util.terminal import print_line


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
    """Print a topic's committed messages, one to a line. A tombstone is printed as null.

    TOPIC is the output topic unless given.
    """
    connect(broker)
    with (
        TopicReader(broker, topic or topics.output_topic, from_start=from_start, group=group) as reader,
        suppress(KeyboardInterrupt),
    ):
        endless = chain.from_iterable(iter(lambda: reader.poll(0.5), None))
        for message in islice(endless if follow or not from_start else reader.backlog(), limit):
            value = message.value()
            print_line(b"null" if value is None else value)
            sys.stdout.flush()
