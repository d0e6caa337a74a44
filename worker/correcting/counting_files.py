"""Counts the posts of files without correcting them."""

from collections.abc import Iterable
from functools import cache

from lexnorm_core import RollingCounts
from lexnorm_core.counts.counting import Dating
from lexnorm_core.pipeline.batches import in_batches
from lexnorm_core.pipeline.reading import Reader
from lexnorm_core.tokens.vocab import default_vocab
from worker.correcting.read_posts import counted_posts, read_posts
from worker.files.read.post_reader import PostReader
from worker.posts.post import Post
from worker.settings.correcting import CountsSettings, WindowSettings


@cache
def _reader() -> Reader:
    return Reader(default_vocab())


def count_posts(posts: Iterable[Post], counts: RollingCounts, dating: Dating = Dating.OWN) -> None:
    for batch in in_batches(posts, lambda post: len(post.text)):
        counts.add_posts(counted_posts(read_posts(batch, _reader()), dating))


def starting_counts(reader: PostReader, source: CountsSettings, window: WindowSettings | None = None) -> RollingCounts:
    """Returns the saved counts, if any, with the posts of `--corpus`."""
    counts = (window or WindowSettings()).rolling_counts(source.counts)
    for path in source.corpus:
        count_posts(reader.read_corpus(path), counts, Dating.STANDING)
    return counts
