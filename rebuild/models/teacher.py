"""Lets the careful method teach the default: it labels real-word errors in posts that nobody has labelled."""

from collections import Counter
from collections.abc import Iterator, Sequence
from math import log

import numpy as np

from lexnorm_core.counts.table import Counts
from lexnorm_core.counts.view import CountsView
from lexnorm_core.evaluation.gold import GoldPost, Mistake
from lexnorm_core.lexicon.shipped import default_lexicon
from lexnorm_core.methods.careful.careful import CarefulMethod
from lexnorm_core.methods.default.ranker import shipped_ranker
from lexnorm_core.pipeline.batches import in_batches
from lexnorm_core.ranking import Query
from lexnorm_core.resources import Resources
from lexnorm_core.text.scripts import ENGLISH_CODE
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.tokens.language_detection import detect_language
from lexnorm_core.training.embedding import MIN_POSTS
from lexnorm_core.util.storage import Arrays, pack_words
from rebuild.data.datasets import Datasets, StreamPost
from rebuild.data.labels import RIGHT, UNSURE, WRONG, Label, Labels
from rebuild.data.parts import Part, lot, source_of

# The share of each source's posts that the language model reads. Reviews have the most errors for its time.
_SHARES = {
    "tuning": {"reviews": 1.0, "tweets": 0.5, "forums": 0.25, "reddit": 0.18},
    "background": {"reviews": 1.0, "tweets": 0.2, "forums": 0.25, "reddit": 0.06},
}
# From the first confidence on, a word may be wrong. From the second, it is taken to be.
_DOUBTED = 0.15
_SURE = 0.7
# One use of a confusion may be the teacher's mistake.
_MIN_USES = 2
# It is taken from each count, since the rare confusions that were seen at all were lucky.
_DISCOUNT = 0.7
# No confusion is believed to be more frequent than this.
_MAX_RATE = 0.1


def taught_posts(data: Datasets, *parts: Part) -> list[StreamPost]:
    return [
        post
        for part in parts
        for post in data.posts(part)
        if post.stream.startswith("stream/") and lot(f"scan{post.id}") < _SHARES[part][source_of(post.community)]
    ]


def careful_verdicts(posts: Sequence[StreamPost]) -> Iterator[Label]:
    """Yields a label for each real word that the careful method doubts. The other words are taken to be right."""
    lexicon = default_lexicon()
    method = CarefulMethod(Resources(lexicon), shipped_ranker(), None)
    no_counts = CountsView(Counts(lexicon), lexicon)
    for batch in in_batches(posts, lambda post: len(post.text)):
        docs = {post.id: Doc(post.text) for post in batch}
        english = [(name, doc) for name, doc in docs.items() if detect_language(doc, None) == ENGLISH_CODE]
        scored = method.score_real_words([Query(doc, no_counts) for _, doc in english])
        for place, rows in scored.places_over(_DOUBTED) if scored else ():
            assert scored
            name, doc = english[place.post]
            best = scored.candidates(rows, 0)[0]
            verdict = WRONG if best.confidence >= _SURE else UNSURE
            yield Label(name, *doc.span(place.position), verdict, best.words, is_harmful=False)


def taught_gold(posts: Sequence[StreamPost], labels: Labels) -> list[GoldPost]:
    """Returns the posts as if each of their real words had been judged."""

    def mistake(label: Label) -> Mistake:
        return Mistake(label.start, label.end, (label.meant,), "realword" if label.verdict == WRONG else "optional")

    return [
        GoldPost(post.text, tuple(mistake(one) for one in labels.get(post.id, {}).values() if one.verdict != RIGHT))
        for post in posts
    ]


def mined_confusions(posts: Sequence[StreamPost], labels: Labels) -> Arrays:
    """Returns the real words that stand for others in these posts, each pair with log P(typed | meant)."""
    lexicon = default_lexicon()
    uses: Counter[str] = Counter()
    confusions: Counter[tuple[str, str]] = Counter()
    for post in posts:
        uses.update(Doc(post.text).words)
        wrong = [label for label in labels.get(post.id, {}).values() if label.verdict == WRONG]
        confusions.update({(post.text[one.start : one.end].lower().replace("’", "'"), one.meant) for one in wrong})

    def is_shipped(word: str) -> bool:
        return word in lexicon.trusted and lexicon.posts[lexicon.ids[word]] >= MIN_POSTS

    rates = {
        f"{typed} {meant}": min(_MAX_RATE, (count - _DISCOUNT) / (uses[meant] + count))
        for (typed, meant), count in sorted(confusions.items())
        if count >= _MIN_USES and is_shipped(typed) and is_shipped(meant)
    }
    return {"pairs": pack_words(rates), "scores": np.array(list(map(log, rates.values())), np.float32)}
