"""Gathers the examples for the default method's ranker, and fits it."""

import random
from collections.abc import Sequence
from pathlib import Path

from lexnorm_core.counts.table import Counts
from lexnorm_core.evaluation.gold import GoldPost
from lexnorm_core.evaluation.wnut import as_gold
from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.methods.default.extractors import TASKS
from lexnorm_core.methods.default.ranker import Ranker
from lexnorm_core.training.adapting import labelled_examples
from lexnorm_core.training.examples import Examples, collect_examples, join_examples
from rebuild.data.datasets import Datasets
from rebuild.data.drug_names import unlisted_names
from rebuild.data.labels import read_labels
from rebuild.data.parts import Part
from rebuild.models.field import field_examples, new_drug_examples
from rebuild.models.misspellings import Misspelling
from rebuild.models.names import people_and_places, unlisted_drugs
from rebuild.models.networks import Recipe, fit_with_injected
from rebuild.models.synthetic import stand_ins, synthetic_examples
from rebuild.models.teacher import taught_gold, taught_posts

LABELLED_PARTS: tuple[Part, ...] = ("tuning", "background")
# Each round hides other words from the lexicon, and mistypes other posts.
_NOISE_ROUNDS = 3
_POSTS_IN_A_ROUND = 6000
_WORDS_ALONE = 4000
# A labelled place is seen in four ways, each with a weight of 1. These weigh the others against that.
_NAME_WEIGHT = 0.15
_TAUGHT_WEIGHT = 1.0


def fit_ranker(real: Examples, injected: Examples, recipe: Recipe) -> Ranker:
    real = join_examples(real, stand_ins(injected))
    return {task: fit_with_injected(features, real[task], injected[task], recipe) for task, features in TASKS.items()}


def labelled_places(data: Datasets, labels: Path, lexicon: Lexicon) -> Examples:
    tweets = labelled_examples(list(map(as_gold, data.tweets()[0])), None, lexicon)
    # Of the background, whose words the lexicon has seen, only doubtful names and clinical words are labelled.
    parts = [(data.posts(part), read_labels(labels / f"{part}.tsv")) for part in LABELLED_PARTS]
    field = [collect(lexicon, *part) for part in parts for collect in (field_examples, new_drug_examples)]
    return join_examples(*field, tweets)


def names_in_posts(data: Datasets, lexicon: Lexicon) -> list[GoldPost]:
    drugs = unlisted_drugs(unlisted_names(data, for_training=True), data.posts("tuning"), lexicon)
    everyday = [post for post in data.posts("background") if not post.stream.startswith("stream/")]
    return drugs + people_and_places(everyday, lexicon)


def names_to_leave(data: Datasets, lexicon: Lexicon) -> Examples:
    return _examples_of("nonword", lexicon, names_in_posts(data, lexicon), _NAME_WEIGHT)


def taught_places(data: Datasets, labels: Path, lexicon: Lexicon) -> Examples:
    verdicts = read_labels(labels / "teacher.tsv", labels / "tuning.tsv")
    return _examples_of("real_word", lexicon, taught_gold(taught_posts(data, "tuning"), verdicts), _TAUGHT_WEIGHT)


def _examples_of(task: str, lexicon: Lexicon, posts: Sequence[GoldPost], weight: float) -> Examples:
    found = collect_examples(lexicon, Counts(lexicon), posts)[task]
    return {name: [] for name in TASKS} | {task: [example._replace(weight=weight) for example in found]}


def injected_errors(data: Datasets, lexicon: Lexicon, misspellings: Sequence[Misspelling]) -> Examples:
    chance = random.Random(0)
    rounds = []
    texts = [post.text for post in data.posts("tuning")]
    terms = sorted(tables.word_list("medical"))
    for seed in range(_NOISE_ROUNDS):
        # Terms with no context are what a search box gives.
        edited = data.unseen_prose + chance.sample(terms, _WORDS_ALONE)
        rounds.append(synthetic_examples(lexicon, chance.sample(texts, _POSTS_IN_A_ROUND), edited, misspellings, seed))
    return join_examples(*rounds)
