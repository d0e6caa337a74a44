"""Training examples from labelled places in real streams, each seen with and without the counts."""

from collections.abc import Iterator, Sequence

from lexnorm_core.counts.table import EVERYONE, Counts
from lexnorm_core.counts.window import count_post
from lexnorm_core.evaluation.datasets import StreamPost
from lexnorm_core.evaluation.gold import GoldPost
from lexnorm_core.evaluation.labels import Labels, labelled_post
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.training.examples import Examples, collect_examples, join_examples


def field_examples(lexicon: Lexicon, posts: Sequence[StreamPost], labels: Labels) -> Examples:
    """`posts` are in the order of their streams, and unseen by the lexicon."""
    labelled = [labelled_post(post, labels) for post in posts if post.id in labels]
    counts = Counts(lexicon)
    without = collect_examples(lexicon, counts, labelled)
    as_they_come = collect_examples(lexicon, counts, _streamed(posts, labels, counts), batch_size=1)
    # By now the counts hold every post, as with `--corpus`.
    with_all = collect_examples(lexicon, counts, labelled)
    return join_examples(without, as_they_come, with_all)


def _streamed(posts: Sequence[StreamPost], labels: Labels, counts: Counts) -> Iterator[GoldPost]:
    """Yields each labelled post just before it is counted."""
    for post in posts:
        if post.id in labels:
            yield labelled_post(post, labels)
        words = Doc(post.text).countable()
        counts.add_post(post.community or EVERYONE, words, count_post({}, words, post.community))
        counts.thin_index()
