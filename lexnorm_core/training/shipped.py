"""Rebuilds the shipped models: `python -m lexnorm_core.training.shipped DATA [background] [vectors] [ranker]`."""

import logging
import sys
from itertools import chain
from pathlib import Path

from lexnorm_core.counts.table import EVERYONE, Counts
from lexnorm_core.evaluation.datasets import Datasets
from lexnorm_core.evaluation.gold import parse_gold
from lexnorm_core.evaluation.wnut import as_gold
from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.build import build_lexicon
from lexnorm_core.lexicon.cache import default_lexicon
from lexnorm_core.lexicon.words import Lexicon
from lexnorm_core.ranking.model import save_model
from lexnorm_core.ranking.questions import TASKS
from lexnorm_core.storage import SHIPPED, save_arrays
from lexnorm_core.text.document import Document
from lexnorm_core.training.adapting import adapt_model, labelled_examples
from lexnorm_core.training.background import SentenceFilter, build_background
from lexnorm_core.training.embedding import train_vectors
from lexnorm_core.training.examples import Examples, join_examples
from lexnorm_core.training.fitting import average, fit
from lexnorm_core.training.synthetic import synthetic_examples

log = logging.getLogger(__name__)

_NOISE_ROUNDS, _TWEET_REPEATS, _NETWORKS = 3, 2, 4


def background(data: Datasets) -> None:
    arrays = build_background(data.corpus(), data.misspellings, data.unseen_texts())
    save_arrays(SHIPPED / "background.npz", "background", arrays)


def vectors(data: Datasets) -> None:
    unseen, corpus = SentenceFilter(data.unseen_texts()), data.corpus()
    texts = (" ".join(chain.from_iterable(unseen.sentences(text))) for text in [*corpus.posts, *corpus.edited])
    train_vectors(texts).save(SHIPPED / "vectors.npz")


def ranker(data: Datasets) -> None:
    # A second lexicon knows no drug reviews. With it the ranker sees what a new kind of forum looks like.
    stranger = Lexicon(
        build_lexicon(build_background(data.corpus(reviews=False), data.misspellings, data.unseen_texts()))
    )
    lexicons = [default_lexicon(), stranger]
    examples = join_examples(*(_base_examples(data, lexicon, seed) for seed, lexicon in enumerate(lexicons)))
    base = {
        task: average([fit(features, examples[task], seed) for seed in range(_NETWORKS)])
        for task, features in TASKS.items()
    }
    save_model(SHIPPED / "ranker-base.npz", base)

    forum = parse_gold(data.records("gold/forum.jsonl"))
    counts = Counts()
    for text in data.texts("stream/reviews.jsonl.gz"):
        counts.add(EVERYONE, Document(text).countable())
    save_model(SHIPPED / "ranker.npz", adapt_model(base, labelled_examples(forum, counts)))


def _base_examples(data: Datasets, lexicon: Lexicon, seed: int) -> Examples:
    pairs = data.misspellings + [(typed, meant) for typed, meant in tables.misspellings().items() if meant.isalpha()]
    noisy = [synthetic_examples(lexicon, data.held_out, pairs, 10 * seed + round_) for round_ in range(_NOISE_ROUNDS)]
    tweets = labelled_examples([as_gold(tweet) for tweet in data.tweets()[0]], None, lexicon)
    return join_examples(*noisy, *[tweets] * _TWEET_REPEATS)


def main(root: str, *stages: str) -> None:
    logging.basicConfig(format="%(asctime)s %(message)s")
    log.setLevel(logging.INFO)
    data = Datasets(Path(root))
    for stage in (background, vectors, ranker):
        if not stages or stage.__name__ in stages:
            log.info("Building the %s.", stage.__name__)
            stage(data)


if __name__ == "__main__":
    main(*sys.argv[1:])
