"""Fits the networks with which the careful method weighs what the language model says."""

from collections.abc import Sequence
from dataclasses import replace

from lexnorm_core.counts.table import Counts
from lexnorm_core.evaluation.gold import GoldPost, Mistake
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.methods.careful.careful import CAREFUL_TASKS, CarefulMethod
from lexnorm_core.methods.default.ranker import Ranker
from lexnorm_core.pipeline.batches import in_batches
from lexnorm_core.resources import Resources
from lexnorm_core.tokens.vocab import Vocab
from lexnorm_core.training.examples import Example, Examples, examples_in, key_of_place, query_for
from rebuild.data.parts import lot
from rebuild.models.networks import Recipe, fit
from rebuild.models.ranker_networks import fit_ranker

FOLDS = 4
_RANKER_OF_A_FOLD = Recipe(networks=2)
# There are few examples, so the networks are small, and their weights are pulled hard towards 0.
_RECIPES = {
    "real_word": Recipe(units=16, epochs=30, batch=128, decay=4e-3),
    "nonword": Recipe(units=16, epochs=30, batch=128, decay=3e-3),
    "merge": Recipe(units=8, epochs=30, batch=64, decay=1e-2),
}


def examples_of_fold(
    fold: int, lexicon: Lexicon, real: Examples, injected: Examples, posts: Sequence[GoldPost]
) -> Examples:
    """Scores one fold of the labelled places with a ranker that was fitted without them.

    The shipped ranker has seen them all, so its scores there would teach the networks to ignore the language model.
    """
    others = {task: [one for one in examples if _fold_of(one.key) != fold] for task, examples in real.items()}
    ranker = fit_ranker(others, injected, _RANKER_OF_A_FOLD)
    narrowed = [replace(post, mistakes=_mistakes_of_fold(post, fold)) for post in posts]
    return _examples(lexicon, ranker, [post for post in narrowed if post.mistakes])


def _mistakes_of_fold(post: GoldPost, fold: int) -> tuple[Mistake, ...]:
    return tuple(one for one in post.mistakes if _fold_of(key_of_place(post.text, one.start)) == fold)


def _fold_of(key: str) -> int:
    return int(lot(key) * FOLDS)


def _examples(lexicon: Lexicon, ranker: Ranker, posts: Sequence[GoldPost]) -> Examples:
    method = CarefulMethod(Resources(lexicon), ranker, None)
    vocab = Vocab(lexicon)
    counts = Counts(lexicon)
    examples: Examples = {task: [] for task in CAREFUL_TASKS}
    for batch in in_batches(enumerate(posts), lambda numbered: len(numbered[1].text)):
        queries = [query_for(post, vocab, counts) for _, post in batch]
        for task, found in method.examine(queries):
            examples[task] += [_on_the_ranker(task, example) for example in examples_in(found, batch, queries)]
    return examples


def _on_the_ranker(task: str, example: Example) -> Example:
    """At a close call, the network only adds to the default's score."""
    if task == "real_word":
        return example
    return example._replace(base_scores=example.rows[:, CAREFUL_TASKS[task].index("ranker_score")])


def fit_careful(examples: Examples) -> Ranker:
    return {task: fit(features, examples[task], _RECIPES[task]) for task, features in CAREFUL_TASKS.items()}
