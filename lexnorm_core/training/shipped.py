"""Rebuilds the shipped models: `python -m lexnorm_core.training.shipped DATA LABELS [STAGE]...`."""

import logging
import random
import sys
from pathlib import Path

from lexnorm_core.counts.table import EVERYONE, Counts
from lexnorm_core.evaluation.datasets import Datasets
from lexnorm_core.evaluation.gold import parse_gold
from lexnorm_core.evaluation.labels import labelled_post, read_labels
from lexnorm_core.evaluation.wnut import as_gold
from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.build.arrays import build_lexicon
from lexnorm_core.lexicon.cache import default_lexicon
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.spelling.extractors import TASKS
from lexnorm_core.spelling.ranker import Ranker, save_ranker
from lexnorm_core.storage import SHIPPED, save_arrays
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.training.adapting import adapt_ranker, labelled_examples
from lexnorm_core.training.background import build_background
from lexnorm_core.training.corpus import corpus_of, forum_corpus
from lexnorm_core.training.embedding import train_vectors
from lexnorm_core.training.examples import Examples, join_examples
from lexnorm_core.training.field import field_examples
from lexnorm_core.training.fitting import average, fit_with_injected
from lexnorm_core.training.rules import measure_rules
from lexnorm_core.training.synthetic import synthetic_examples

log = logging.getLogger(__name__)

_NOISE_ROUNDS, _POSTS_IN_A_ROUND, _WORDS_ALONE, _NETWORKS = 3, 6000, 4000, 4


def background(data: Datasets, _: Path) -> None:
    readings = list(corpus_of(data, "background", "tuning").read())
    save_arrays(SHIPPED / "background.npz", "background", build_background(readings, data.misspellings))


def context(data: Datasets, _: Path) -> None:
    """It never sees the tuning communities, so one model serves both for fitting the ranker and for shipping."""
    from lexnorm_core.training.context import Recipe, train_context

    arrays = train_context(list(corpus_of(data, "background").read()), default_lexicon(), Recipe())
    save_arrays(SHIPPED / "context.npz", "context", arrays)


def vectors(data: Datasets, _: Path) -> None:
    texts = (" ".join(reading.sentences) for reading in forum_corpus(data).read())
    train_vectors(texts).save(SHIPPED / "vectors.npz")


def rules(data: Datasets, labels: Path) -> None:
    judged = read_labels(labels / "rules.tsv")
    posts = [labelled_post(post, judged) for post in data.posts("background", "tuning") if post.id in judged]
    save_arrays(SHIPPED / "rules.npz", "rules", measure_rules(posts, list(map(as_gold, data.tweets()[0]))))


def ranker(data: Datasets, labels: Path) -> None:
    # To this lexicon the tuning communities are as new as a user's will be to the shipped one.
    stranger = Lexicon(build_lexicon(build_background(list(corpus_of(data, "background").read()), data.misspellings)))
    base = base_ranker(real_examples(data, labels, stranger), injected_examples(data, stranger))
    save_ranker(SHIPPED / "ranker-base.npz", base)
    save_ranker(SHIPPED / "ranker.npz", adapt_ranker(base, forum_examples(data)))


def base_ranker(real: Examples, injected: Examples) -> Ranker:
    return {
        task: average([fit_with_injected(features, real[task], injected[task], seed) for seed in range(_NETWORKS)])
        for task, features in TASKS.items()
    }


def real_examples(data: Datasets, labels: Path, lexicon: Lexicon) -> Examples:
    tweets = labelled_examples(list(map(as_gold, data.tweets()[0])), None, lexicon)
    return join_examples(field_examples(lexicon, data.posts("tuning"), read_labels(labels / "tuning.tsv")), tweets)


def injected_examples(data: Datasets, lexicon: Lexicon) -> Examples:
    chance, rounds = random.Random(0), []
    texts, terms = [post.text for post in data.posts("tuning")], sorted(tables.word_list("medical"))
    for seed in range(_NOISE_ROUNDS):
        # Terms with no context are what a search box gives.
        edited = data.unseen_prose + chance.sample(terms, _WORDS_ALONE)
        rounds.append(
            synthetic_examples(lexicon, chance.sample(texts, _POSTS_IN_A_ROUND), edited, data.misspellings, seed)
        )
    return join_examples(*rounds)


def forum_examples(data: Datasets) -> Examples:
    counts = Counts()
    for post in data.posts("background", "tuning"):
        if post.community is None:
            counts.add(EVERYONE, Doc(post.text).countable())
    return labelled_examples(parse_gold(data.records("gold/forum.jsonl")), counts)


def main(root: str, labels: str, *stages: str) -> None:
    logging.basicConfig(format="%(asctime)s %(message)s")
    logging.getLogger("lexnorm_core").setLevel(logging.INFO)
    log.setLevel(logging.INFO)
    data = Datasets(Path(root))
    for stage in (background, context, vectors, rules, ranker):
        if not stages or stage.__name__ in stages:
            log.info("Building the %s.", stage.__name__)
            stage(data, Path(labels))


if __name__ == "__main__":
    main(*sys.argv[1:])
