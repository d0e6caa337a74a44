"""Loads word counts for `variants` and `emerging`, from files or from the service's counts topic."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from lexnorm_core import LexnormError, RollingCounts
from lexnorm_core.internal.analysis import Uses
from lexnorm_core.internal.counts import Replica
from worker.files.posts import PostReader
from worker.kafka.settings import BrokerSettings
from worker.service.follower import follow_counts
from worker.settings import WindowSettings

# These commands look for rare words, so a file's buckets hold far more words than the service's.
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
    """Returns the counts of the files in `paths`, or the live counts if there are none."""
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
