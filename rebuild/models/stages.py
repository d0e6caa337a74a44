"""The stages that rebuild the shipped models. Each reads what the earlier ones have written."""

import pickle
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import TypeVar

from lexnorm_core.evaluation.wnut import as_gold
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.lexicon.shipped import default_lexicon
from lexnorm_core.mentions.scorer import SCORER_KIND
from lexnorm_core.methods.careful.careful import CAREFUL_KIND
from lexnorm_core.methods.default.ranker import save_ranker
from lexnorm_core.training.embedding import train_vectors
from lexnorm_core.training.examples import Examples, join_examples
from lexnorm_core.util.storage import SHIPPED, Arrays, replacing, save_arrays
from rebuild.data.datasets import Datasets
from rebuild.data.labels import Labels, labelled_post, read_labels, write_labels
from rebuild.data.parts import Part
from rebuild.lexicon.assembly import build_lexicon
from rebuild.lexicon.writing import BACKGROUND_FILE, CONFUSIONS_FILE, write_lexicon
from rebuild.models import ranker_networks
from rebuild.models.background import build_background
from rebuild.models.careful_networks import FOLDS, examples_of_fold, fit_careful
from rebuild.models.corpus import corpus_of, forum_corpus
from rebuild.models.mention_scorer import fit_scorer, injected_examples, mention_examples
from rebuild.models.misspellings import Misspelling
from rebuild.models.networks import Recipe
from rebuild.models.rule_confidences import measure_rules
from rebuild.models.teacher import careful_verdicts, mined_confusions, taught_posts

T = TypeVar("T")

# The careful method sees fewer of the names to leave, in place of giving each a lower weight.
_ONE_NAME_IN = 30


@dataclass(frozen=True)
class Rebuild:
    data: Datasets
    labels: Path
    #: Slow steps keep their results here, so that a run that was stopped can go on.
    work: Path

    def step(self, name: str, compute: Callable[[], T]) -> T:
        path = self.work / f"{name}.pickle"
        if not path.exists():
            result = compute()
            with replacing(path) as file:
                pickle.dump(result, file)
        kept: T = pickle.loads(path.read_bytes())
        return kept

    def read_labels(self, *names: str) -> Labels:
        return read_labels(*(self.labels / f"{name}.tsv" for name in names))

    def confusions_in(self, *parts: Part) -> Arrays:
        return mined_confusions(taught_posts(self.data, *parts), self.read_labels("teacher", *parts))

    def background_without_tuning(self) -> tuple[Arrays, list[Misspelling]]:
        return self.step("background", lambda: build_background(list(corpus_of(self.data, "background").read())))

    @cached_property
    def lexicon_without_tuning(self) -> Lexicon:
        """The tuning communities are as new to it as a user's will be."""
        arrays, _ = self.background_without_tuning()
        return Lexicon(self.step("lexicon", lambda: build_lexicon(arrays, self.confusions_in("background"))))

    def ranker_examples(self) -> tuple[Examples, Examples]:
        """Returns the real examples, and the injected ones."""
        data = self.data
        lexicon = self.lexicon_without_tuning
        _, misspellings = self.background_without_tuning()
        real = join_examples(
            self.step("labelled", lambda: ranker_networks.labelled_places(data, self.labels, lexicon)),
            self.step("names", lambda: ranker_networks.names_to_leave(data, lexicon)),
            self.step("taught", lambda: ranker_networks.taught_places(data, self.labels, lexicon)),
        )
        return real, self.step("injected", lambda: ranker_networks.injected_errors(data, lexicon, misspellings))


def background(run: Rebuild) -> None:
    arrays, _ = build_background(list(corpus_of(run.data, "background", "tuning").read()))
    save_arrays(BACKGROUND_FILE, "background", arrays)
    write_lexicon()


def context(run: Rebuild) -> None:
    """It never sees the tuning communities, so one model serves both for fitting the ranker and for shipping."""
    from rebuild.models.context_model import Recipe, train_context

    arrays = train_context(list(corpus_of(run.data, "background").read()), default_lexicon(), Recipe())
    save_arrays(SHIPPED / "context.npz", "context", arrays)


def vectors(run: Rebuild) -> None:
    texts = (" ".join(passage.sentences) for passage in forum_corpus(run.data).read())
    train_vectors(texts).save(SHIPPED / "vectors.npz")


def teacher(run: Rebuild) -> None:
    """The careful method of the last release labels the posts."""
    posts = taught_posts(run.data, *ranker_networks.LABELLED_PARTS)
    write_labels(run.labels / "teacher.tsv", careful_verdicts(posts))


def confusions(run: Rebuild) -> None:
    save_arrays(CONFUSIONS_FILE, "confusions", run.confusions_in(*ranker_networks.LABELLED_PARTS))
    write_lexicon()


def ranker(run: Rebuild) -> None:
    save_ranker(SHIPPED / "ranker.npz", ranker_networks.fit_ranker(*run.ranker_examples(), Recipe()))


def careful(run: Rebuild) -> None:
    def close_calls(fold: int) -> Examples:
        judged = run.read_labels("tuning")
        posts = [labelled_post(post, judged) for post in run.data.posts("tuning") if post.id in judged]
        posts += ranker_networks.names_in_posts(run.data, run.lexicon_without_tuning)[::_ONE_NAME_IN]
        return examples_of_fold(fold, run.lexicon_without_tuning, *run.ranker_examples(), posts)

    folds = [run.step(f"close-calls-{fold}", partial(close_calls, fold)) for fold in range(FOLDS)]
    save_ranker(SHIPPED / "careful.npz", fit_careful(join_examples(*folds)), CAREFUL_KIND)


def mentions(run: Rebuild) -> None:
    judged = run.read_labels("tuning", "background", "sightings")
    examples = run.step("sightings", lambda: mention_examples(run.data, judged))
    save_ranker(SHIPPED / "mentions.npz", {"mention": fit_scorer(examples + injected_examples(run.data))}, SCORER_KIND)


def rules(run: Rebuild) -> None:
    judged = run.read_labels("rules")
    posts = [labelled_post(post, judged) for post in run.data.posts("background", "tuning") if post.id in judged]
    save_arrays(SHIPPED / "rules.npz", "rules", measure_rules(posts, list(map(as_gold, run.data.tweets()[0]))))


STAGES = {
    stage.__name__: stage
    for stage in (background, context, vectors, teacher, confusions, ranker, careful, mentions, rules)
}
