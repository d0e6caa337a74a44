"""Counts to look at: those of some files, or the service's."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from lexnorm_core import LexnormError, RollingCounts
from lexnorm_core.door.analysing import Uses
from lexnorm_core.door.counting import Replica
from worker.files.posts import PostReader
from worker.kafka.settings import BrokerSettings
from worker.service.follower import follow_counts
from worker.settings import WindowSettings

# The rare words are the point here, so a file's counts are cut far later than the service's.
_BUCKET_WORDS = 1_000_000


def read_counts(
    reader: PostReader,
    paths: Sequence[Path],
    broker: BrokerSettings,
    topic: str,
    group: str,
    window: WindowSettings,
    uses: Uses | None = None,
) -> RollingCounts | Replica:
    if paths:
        counts = replace(window, bucket_words=max(window.bucket_words, _BUCKET_WORDS)).rolling_counts()
        for post, *_ in (file_post for path in paths for file_post in reader.read(path, "Counting")):
            if post.is_countable:
                counts.add(post.text, post.community, post.created_at)
                if uses:
                    uses.note(post.text, post.community)
        return counts
    if not broker.brokers:
        raise LexnormError("give a file of posts, or --brokers for the live counts")
    with follow_counts(broker, topic, group) as follower:
        return follower.replica
