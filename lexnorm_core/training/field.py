"""Training examples from labelled places in real streams, each seen with and without the counts."""

from collections.abc import Iterator, Sequence

from lexnorm_core.counts.table import Counts
from lexnorm_core.counts.window import by_community
from lexnorm_core.evaluation.datasets import StreamPost
from lexnorm_core.evaluation.gold import GoldPost
from lexnorm_core.evaluation.labels import Labels, labelled_post
from lexnorm_core.lexicon.words import Lexicon
from lexnorm_core.ranking.method import Knowledge
from lexnorm_core.text.document import Document
from lexnorm_core.training.examples import Examples, collect_examples, join_examples


def field_examples(lexicon: Lexicon, posts: Sequence[StreamPost], labels: Labels) -> Examples:
    """`posts` are in the order of their streams, and unseen by the lexicon."""
    labelled = [labelled_post(post, labels) for post in posts if post.id in labels]
    counts = Counts(lexicon)
    without = collect_examples(Knowledge(lexicon, counts), labelled)
    as_they_come = collect_examples(Knowledge(lexicon, counts), _streamed(posts, labels, counts, lexicon))
    # By now the counts hold every post, as with `--corpus`.
    with_all = collect_examples(Knowledge(lexicon, counts), labelled)
    return join_examples(without, as_they_come, with_all)


def _streamed(posts: Sequence[StreamPost], labels: Labels, counts: Counts, lexicon: Lexicon) -> Iterator[GoldPost]:
    """Gives each labelled post just before it is counted."""
    for post in posts:
        if post.id in labels:
            yield labelled_post(post, labels)
        for name, words in by_community(Document(post.text).countable(), post.community, lexicon.everyday):
            counts.add(name, words)
