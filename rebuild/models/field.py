"""Training examples from labelled places in real streams, each seen with and without the counts."""

import random
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from lexnorm_core.counts.counting import CountedPost, Dating, checksum_of_text, language_and_words
from lexnorm_core.counts.rolling import RollingCounts
from lexnorm_core.counts.table import Counts
from lexnorm_core.evaluation.gold import GoldPost
from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.flags import ENGLISH
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.text.excerpts import around
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.training.examples import Examples, collect_examples, join_examples
from rebuild.data.datasets import StreamPost
from rebuild.data.labels import Labels, labelled_post

# The other drugs stay listed, as rivals.
_HIDDEN_SHARE = 0.7
# Such a place is seen in one way, and the others in four.
_NEW_DRUG_WEIGHT = 3
# On each side.
_EXCERPT_CHARACTERS = 15, 50


def field_examples(lexicon: Lexicon, posts: Sequence[StreamPost], labels: Labels) -> Examples:
    """Takes posts in the order of their streams."""
    labelled = [labelled_post(post, labels) for post in posts if post.id in labels]
    counts = Counts(lexicon)
    without = collect_examples(lexicon, counts, labelled)
    short = collect_examples(lexicon, counts, _excerpts(labelled))
    as_they_come = collect_examples(lexicon, counts, _streamed(posts, labelled, labels, counts), batch_size=1)
    # By now the counts hold every post, as with `--corpus`.
    with_all = collect_examples(lexicon, counts, labelled)
    return join_examples(without, as_they_come, with_all, short)


def _excerpts(posts: Sequence[GoldPost]) -> Iterator[GoldPost]:
    """Yields a few words around each label. Few labelled posts are short, and so show this little of their writer."""
    chance = random.Random(0)
    for post in posts:
        for one in post.mistakes:
            before, after = around(post.text, one.start, one.end, chance.randint(*_EXCERPT_CHARACTERS))
            moved = replace(one, start=len(before), end=len(before) + one.end - one.start)
            yield replace(post, text=before + post.text[one.start : one.end] + after, mistakes=(moved,))


def new_drug_examples(lexicon: Lexicon, posts: Sequence[StreamPost], labels: Labels) -> Examples:
    """Returns the labelled misspellings of drugs as they would be if the drugs were new, and only counted."""
    names = sorted(lexicon.drugs_in_use - lexicon.having(ENGLISH))
    chance = random.Random(0)
    hidden = {name for name in names if chance.random() < _HIDDEN_SHARE}

    def of_hidden(post: GoldPost) -> GoldPost:
        slips = [one for one in post.mistakes if one.accepted[0] in hidden]
        unlisted = [one for one in slips if post.text[one.start : one.end].lower() not in tables.misspellings()]
        return replace(post, mistakes=tuple(unlisted))

    narrowed = {post.id: of_hidden(labelled_post(post, labels)) for post in posts if post.id in labels}
    narrowed = {name: post for name, post in narrowed.items() if post.mistakes}
    forgetful = without_drugs(lexicon, hidden)
    counts = Counts(forgetful)
    found = collect_examples(
        forgetful, counts, _streamed(posts, list(narrowed.values()), narrowed, counts), batch_size=1
    )
    return {task: [one._replace(weight=_NEW_DRUG_WEIGHT) for one in examples] for task, examples in found.items()}


def without_drugs(lexicon: Lexicon, drugs: Collection[str]) -> Lexicon:
    """Returns a lexicon, with its language models, that has never heard of these drugs or of their misspellings."""
    words = {*drugs, *(f"{drug}'s" for drug in drugs), *(f"{drug}s" for drug in drugs)}
    words.update(typed for typed, meant in tables.misspellings().items() if meant in drugs)
    arrays = dict(lexicon.arrays)
    ids = [lexicon.ids[word] for word in words if word in lexicon.ids]
    for name in ("flags", "posts", "edited", "zipf", "weight", "substance"):
        arrays[name] = arrays[name].copy()
        arrays[name][ids] = arrays[name][0]
    forgetful = Lexicon(arrays)
    for at in ids:
        del forgetful.ids[lexicon.words[at]]
    return forgetful


def _streamed(
    posts: Sequence[StreamPost], labelled: Sequence[GoldPost], ids: Collection[str], counts: Counts
) -> Iterator[GoldPost]:
    """Yields each of the `labelled` posts, which have these `ids`, just before it is counted."""
    waiting = iter(labelled)
    rolling = RollingCounts()
    rolling.table = counts
    for post in posts:
        if post.id in ids:
            yield next(waiting)
        language, words = language_and_words(Doc(post.text))
        counted = CountedPost(checksum_of_text(post.text), language, words, post.community, dating=Dating.STANDING)
        rolling.add_posts([counted])
