from pathlib import Path

import click

from worker.cli.command import command, option
from worker.files.read.post_reader import PostReader
from worker.files.write.input_messages import input_messages
from worker.kafka.connection import connect
from worker.kafka.settings import BrokerSettings
from worker.kafka.topics import ensure_topics
from worker.kafka.writer import TopicWriter
from worker.samples import sample_file
from worker.settings.declaring import INPUT_FILE
from worker.settings.inputs import FileSettings
from worker.settings.service import TopicSettings
from worker.util.terminal import counted, warn


@command(broker=BrokerSettings, topics=TopicSettings, files=FileSettings)
@click.argument("file", type=INPUT_FILE, required=False)
@option("sample", False, "Send the built-in sample posts in place of a file.")
def send(file: Path | None, sample: bool, broker: BrokerSettings, topics: TopicSettings, files: FileSettings) -> None:
    """Publish a file's posts and deletions to the input topic, keyed by id. FILE may be '-' for standard input."""
    if bool(file) == sample:
        raise click.UsageError("Give a FILE, or --sample.")
    if len(topics.inputs) > 1:
        raise click.UsageError("Give one --input-topic to send to.")
    (topic,) = topics.inputs
    ensure_topics(connect(broker), broker, topics, [topic])
    reader = PostReader(files)
    writer = TopicWriter(broker, topic)
    posts = 0
    tombstones = 0
    try:
        for message in input_messages(reader, file or sample_file()):
            writer.write(message.key, message.value, message.headers)
            if message.value is None:
                tombstones += 1
            else:
                posts += 1
    finally:
        writer.flush()
    deletions = f" and {counted(tombstones, 'deletion')}" if tombstones else ""
    warn(f"Sent {counted(posts, 'post')}{deletions} to {topic}.")
    reader.finish()
