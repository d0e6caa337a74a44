"""Fits the networks with which the careful method weighs what the language model says."""

from collections.abc import Sequence

from lexnorm_core.counts.table import Counts
from lexnorm_core.evaluation.gold import GoldPost
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.methods.careful.careful import CAREFUL_TASKS, CarefulMethod
from lexnorm_core.methods.default.ranker import Ranker
from lexnorm_core.pipeline.batches import in_batches
from lexnorm_core.resources import Resources
from lexnorm_core.tokens.vocab import Vocab
from lexnorm_core.training.examples import Example, Examples, examples_in, query_for
from rebuild.models.networks import Recipe, fit

# There are few examples, so the networks are small, and their weights are pulled hard towards 0.
_RECIPES = {
    "real_word": Recipe(units=16, epochs=30, batch=128, decay=4e-3),
    "nonword": Recipe(units=8, epochs=20, batch=128, decay=1e-2),
    "merge": Recipe(units=8, epochs=30, batch=64, decay=1e-2),
}


def careful_examples(lexicon: Lexicon, ranker: Ranker, posts: Sequence[GoldPost]) -> Examples:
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
