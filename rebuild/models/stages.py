"""Rebuilds the shipped models: `python -m rebuild.models.stages DATA LABELS [STAGE]...`."""

import logging
import random
import sys
from pathlib import Path

from lexnorm_core.evaluation.wnut import as_gold
from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.lexicon.shipped import default_lexicon
from lexnorm_core.methods.default.extractors import TASKS
from lexnorm_core.methods.default.ranker import Ranker, save_ranker
from lexnorm_core.training.adapting import labelled_examples
from lexnorm_core.training.embedding import train_vectors
from lexnorm_core.training.examples import Examples, join_examples
from lexnorm_core.util.storage import SHIPPED, save_arrays
from rebuild.data.datasets import Datasets
from rebuild.data.labels import labelled_post, read_labels
from rebuild.data.parts import Part
from rebuild.lexicon.assembly import build_lexicon
from rebuild.lexicon.writing import BACKGROUND_FILE, write_lexicon
from rebuild.models.background import build_background
from rebuild.models.corpus import corpus_of, forum_corpus
from rebuild.models.field import field_examples, new_drug_examples
from rebuild.models.networks import average, fit_with_injected
from rebuild.models.rule_confidences import measure_rules
from rebuild.models.synthetic import stand_ins, synthetic_examples

log = logging.getLogger(__name__)

_LABELLED_PARTS: tuple[Part, ...] = ("tuning", "background")
_NOISE_ROUNDS = 3
_POSTS_IN_A_ROUND = 6000
_WORDS_ALONE = 4000
_NETWORKS = 6


def background(data: Datasets, _: Path) -> None:
    readings = list(corpus_of(data, "background", "tuning").read())
    save_arrays(BACKGROUND_FILE, "background", build_background(readings)[0])
    write_lexicon()


def context(data: Datasets, _: Path) -> None:
    """It never sees the tuning communities, so one model serves both for fitting the ranker and for shipping."""
    from rebuild.models.context_model import Recipe, train_context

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
    stranger, misspellings = without_tuning(data)
    injected = injected_examples(data, stranger, misspellings)
    real = join_examples(real_examples(data, labels, stranger), stand_ins(injected))
    save_ranker(SHIPPED / "ranker.npz", fit_ranker(real, injected))


def without_tuning(data: Datasets) -> tuple[Lexicon, list[tuple[str, str]]]:
    """Returns a lexicon to which the tuning communities are as new as a user's will be, and its misspellings."""
    arrays, misspellings = build_background(list(corpus_of(data, "background").read()))
    return Lexicon(build_lexicon(arrays)), misspellings


def fit_ranker(real: Examples, injected: Examples) -> Ranker:
    return {
        task: average([fit_with_injected(features, real[task], injected[task], seed) for seed in range(_NETWORKS)])
        for task, features in TASKS.items()
    }


def real_examples(data: Datasets, labels: Path, lexicon: Lexicon) -> Examples:
    tweets = labelled_examples(list(map(as_gold, data.tweets()[0])), None, lexicon)
    # Of the background, whose words the lexicon has seen, only doubtful drugs and clinical words are labelled.
    parts = [(data.posts(part), read_labels(labels / f"{part}.tsv")) for part in _LABELLED_PARTS]
    field = [collect(lexicon, *part) for part in parts for collect in (field_examples, new_drug_examples)]
    return join_examples(*field, tweets)


def injected_examples(data: Datasets, lexicon: Lexicon, misspellings: list[tuple[str, str]]) -> Examples:
    chance = random.Random(0)
    rounds = []
    texts = [post.text for post in data.posts("tuning")]
    terms = sorted(tables.word_list("medical"))
    for seed in range(_NOISE_ROUNDS):
        # Terms with no context are what a search box gives.
        edited = data.unseen_prose + chance.sample(terms, _WORDS_ALONE)
        rounds.append(synthetic_examples(lexicon, chance.sample(texts, _POSTS_IN_A_ROUND), edited, misspellings, seed))
    return join_examples(*rounds)


def main(root: str, labels: str, *stages: str) -> None:
    logging.basicConfig(format="%(asctime)s %(message)s")
    logging.getLogger("lexnorm_core").setLevel(logging.INFO)
    log.setLevel(logging.INFO)
    data = Datasets(Path(root))
    for stage in (background, context, vectors, ranker, rules):
        if not stages or stage.__name__ in stages:
            log.info("Building the %s.", stage.__name__)
            stage(data, Path(labels))


if __name__ == "__main__":
    main(*sys.argv[1:])
