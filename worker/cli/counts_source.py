"""Loads word counts for the commands that study or save them: from files, or from the service's counts topic."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from lexnorm_core import LexnormError, RollingCounts
from worker.correcting.counting_files import count_posts
from worker.files.read.post_reader import PostReader
from worker.kafka.settings import BrokerSettings
from worker.posts.post import Post
from worker.service.counts_topic.follower import follow_counts
from worker.service.counts_topic.replica import Replica
from worker.settings.correcting import WindowSettings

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


def counts_to_study(
    reader: PostReader,
    paths: Sequence[Path],
    saved: Path | None,
    live: LiveCounts,
    window: WindowSettings,
    on_post: Callable[[str, str | None], None],
) -> RollingCounts | Replica:
    """Returns the saved counts with those of the files in `paths`, or the live counts if there are neither.

    `on_post` is given the text and community of each post that is no repost.
    """
    if not (paths or saved):
        return live.read()
    counts = replace(window, bucket_words=max(window.bucket_words, _BUCKET_WORDS)).rolling_counts(saved)

    def posts() -> Iterator[Post]:
        for path in paths:
            for post, *_ in reader.read(path, "Counting"):
                if not post.is_repost:
                    on_post(post.text, post.community)
                yield post

    count_posts(posts(), counts)
    return counts
