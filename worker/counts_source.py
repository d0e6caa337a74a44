"""Loads word counts for the commands that study or save them: from files, or from the service's counts topic."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from lexnorm_core import LexnormError, RollingCounts
from lexnorm_core.internal.counts import Replica
from worker.files.posts import PostReader
from worker.kafka.settings import BrokerSettings
from worker.service.follower import follow_counts
from worker.settings import WindowSettings

# These commands look for rare words, so a file's buckets hold far more words than the service's.
_BUCKET_WORDS = 1_000_000


class LiveCounts(NamedTuple):
    broker: BrokerSettings
    topic: str
    group: str

    def read(self) -> Replica:
        if not self.broker.brokers:
            raise LexnormError("give a file of posts, or --brokers for the live counts")
        with follow_counts(self.broker, self.topic, self.group) as follower:
            return follower.replica


def read_counts(
    reader: PostReader,
    paths: Sequence[Path],
    saved: Path | None,
    live: LiveCounts,
    window: WindowSettings,
    on_post: Callable[[str, str | None], None],
) -> RollingCounts | Replica:
    """Returns the saved counts with those of the files in `paths`, or the live counts if there are neither.

    `on_post` is given each counted post's text and community.
    """
    if not (paths or saved):
        return live.read()
    counts = replace(window, bucket_words=max(window.bucket_words, _BUCKET_WORDS)).rolling_counts(saved)
    for post, *_ in (file_post for path in paths for file_post in reader.read(path, "Counting")):
        if post.is_countable:
            counts.add(post.text, post.community, post.created_at, author=post.author)
            on_post(post.text, post.community)
    return counts
