"""Fits the ranker to labelled posts, and measures it on posts that it was not fitted to."""

import tempfile
from collections.abc import Container, Sequence
from dataclasses import replace
from pathlib import Path

from lexnorm_core.counts.table import Counts
from lexnorm_core.errors import LexnormError
from lexnorm_core.evaluation.gold import GoldPost, Mistake
from lexnorm_core.evaluation.scores import Verdict, judge_all
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.lexicon.shipped import default_lexicon
from lexnorm_core.methods.default.network import Network
from lexnorm_core.methods.default.ranker import Ranker, save_ranker, shipped_ranker
from lexnorm_core.normalizer import Normalizer
from lexnorm_core.options import Options
from lexnorm_core.training.examples import Example, Examples, collect_examples, join_examples
from lexnorm_core.training.fitting import adapt

STIFFNESS = {"nonword": 100.0, "real_word": 30.0, "merge": 10.0}
# About the share of right edits in a feed. Reviewers mark mostly the wrong ones.
_RIGHT_FOR_EACH_WRONG = 30
# Decisions are no fair sample, so they may move a network less than labelled posts do.
_STIFFER_FOR_DECISIONS = 5


def labelled_examples(posts: Sequence[GoldPost], counts: Counts | None, lexicon: Lexicon | None = None) -> Examples:
    """Each post is seen with and without the counts, since the ranker has to work both ways."""
    lexicon = lexicon or default_lexicon()
    views = [Counts(lexicon), *([counts] if counts and counts.total else [])]
    return join_examples(*(collect_examples(lexicon, view, posts) for view in views))


def adapt_ranker(model: Ranker, examples: Examples, left_out: Container[int] = ()) -> Ranker:
    return {
        task: adapt(network, [example for example in examples[task] if example.post not in left_out], STIFFNESS[task])
        for task, network in model.items()
    }


def train_ranker(
    posts: Sequence[GoldPost], counts: Counts, output: Path, *, rehearsed: Sequence[str] | None = None
) -> None:
    """Adapts the shipped ranker.

    Reviewers record mostly what is wrong, and from that alone it would learn to correct nothing. So with their
    decisions come texts to be `rehearsed`, which it is to go on correcting as it does now.
    """
    examples = labelled_examples(posts, counts)
    found = [example for of_task in examples.values() for example in of_task]
    if not found or (rehearsed is None and not any(example.right.any() for example in found)):
        raise LexnormError("no labelled error has its correction among the candidates, so there is nothing to learn")
    if rehearsed:
        usual = labelled_examples(_as_corrected_now(rehearsed), None)
        save_ranker(output, {task: _adapt_to_decisions(task, examples[task], usual[task]) for task in examples})
    else:
        save_ranker(output, adapt_ranker(shipped_ranker(), examples))


def _adapt_to_decisions(task: str, own: list[Example], usual: list[Example]) -> Network:
    stiffness = _STIFFER_FOR_DECISIONS * STIFFNESS[task]
    return adapt(shipped_ranker()[task], own + _counterweight(own, usual), stiffness, is_fair_sample=False)


def _as_corrected_now(texts: Sequence[str]) -> list[GoldPost]:
    posts = []
    for result in Normalizer(Options(profile="spelling")).normalize_many(texts):
        mistakes = [Mistake(edit.start, edit.end, (edit.replacement,), "nonword") for edit in result.edits]
        posts.append(GoldPost(result.text, tuple(mistakes), complete=False))
    return posts


def _counterweight(own: Sequence[Example], usual: Sequence[Example]) -> list[Example]:
    """Returns the usual right edits, weighted to make up as many for each rejected one as a feed would have."""
    made = [example for example in usual if example.right.any()]
    right = sum(example.right.any() for example in own)
    missing = _RIGHT_FOR_EACH_WRONG * (len(own) - right) - right
    return [example._replace(weight=missing / len(made)) for example in made] if missing > 0 else []


def cross_validate(posts: Sequence[GoldPost], options: Options, counts: Counts | None, folds: int) -> list[Verdict]:
    """Corrects each fold with the shipped ranker, adapted to the other folds."""
    examples = labelled_examples(posts, counts)
    verdicts = []
    with tempfile.TemporaryDirectory() as folder:
        for fold in range(folds):
            path = Path(folder, f"{fold}.npz")
            save_ranker(path, adapt_ranker(shipped_ranker(), examples, range(fold, len(posts), folds)))
            verdicts += judge_all(Normalizer(replace(options, model=path), counts), posts[fold::folds])
    return verdicts
