"""Fits the network that scores mentions, to labelled sightings in the tuning and background communities."""

from collections.abc import Iterator, Sequence

import numpy as np

from lexnorm_core.counts.table import Counts
from lexnorm_core.counts.view import CountsView
from lexnorm_core.lexicon.flags import ENGLISH
from lexnorm_core.lexicon.shipped import default_lexicon
from lexnorm_core.mentions import scorer
from lexnorm_core.mentions.sightings import Sighting
from lexnorm_core.mentions.word_matcher import Form
from lexnorm_core.methods.default.network import Network
from lexnorm_core.options import Options
from lexnorm_core.pipeline.batches import in_batches
from lexnorm_core.pipeline.pipeline import Pipeline
from lexnorm_core.pipeline.reading import Request
from lexnorm_core.policy.definitions import is_rival
from lexnorm_core.text.scripts import ENGLISH_CODE
from lexnorm_core.training.examples import Example
from rebuild.data.datasets import Datasets, StreamPost
from rebuild.data.drug_names import brands
from rebuild.data.labels import RIGHT, WRONG, Label, Labels
from rebuild.data.parts import lot
from rebuild.models.injected_mentions import injected_mentions
from rebuild.models.networks import Recipe, fit
from rebuild.models.teacher import taught_posts

# Most of these are never written, as most names of a real portfolio are not.
_BRANDS = 2500
_PHRASES = 500
_WORDS_OF_A_PHRASE = 2
# A made-up mention counts for less than a labelled one.
_INJECTED_WEIGHT = 0.4
_RECIPE = Recipe(units=16, epochs=30, batch=128, decay=2e-3)


def training_portfolio(data: Datasets) -> list[str]:
    """Returns the drugs that people write, many brands that they do not, and names of two words."""
    lexicon = default_lexicon()
    written = {name for name in lexicon.drugs_in_use if not lexicon.has(name, ENGLISH)}
    phrases = sorted((name for name in data.drug_names if _is_phrase_with(name, written)), key=lot)
    return sorted({*written, *brands(data, for_training=True)[:_BRANDS], *phrases[:_PHRASES]})


def _is_phrase_with(name: str, words: set[str]) -> bool:
    parts = name.split()
    return len(parts) == _WORDS_OF_A_PHRASE and all(map(str.isalpha, parts)) and not words.isdisjoint(parts)


def doubtful_sightings(pipeline: Pipeline, posts: Sequence[StreamPost]) -> Iterator[tuple[StreamPost, scorer.Seen]]:
    """Yields the sightings that the network would be asked about."""
    assert pipeline.watcher
    no_counts = CountsView(Counts(pipeline.lexicon), pipeline.lexicon)
    for batch in in_batches(posts, lambda post: len(post.text)):
        readings = pipeline.reader.read([Request(post.text, post.community) for post in batch])
        found = pipeline.watcher.spotter.find([reading.doc for reading in readings])
        for post, reading, sightings in zip(batch, readings, found, strict=True):
            doubtful = [one for one in sightings if one.match.form is not Form.INTACT]
            yield from ((post, scorer.Seen(one, no_counts, reading.language != ENGLISH_CODE)) for one in doubtful)


def mention_examples(data: Datasets, labels: Labels) -> list[Example]:
    pipeline = Pipeline(Options(watch=training_portfolio(data)), Counts())
    posts = [post for post in data.posts("background", "tuning") if post.id in labels]
    numbers = {post.id: number for number, post in enumerate(posts)}
    judged = [
        (numbers[post.id], seen, is_true)
        for post, seen in doubtful_sightings(pipeline, posts)
        if (is_true := _is_true(seen.sighting, labels[post.id].get(seen.sighting.span))) is not None
    ]
    rows = scorer.describe(pipeline.ranker, [seen for _, seen, _ in judged])
    return [
        Example(number, row[None], np.array([is_true])) for (number, _, is_true), row in zip(judged, rows, strict=True)
    ]


def injected_examples(data: Datasets) -> list[Example]:
    posts = taught_posts(data, "tuning")
    injected = injected_mentions(posts, brands(data, for_training=True)[:_BRANDS], default_lexicon())
    by_post = {one.post: one for one in injected}
    pipeline = Pipeline(Options(watch=sorted({one.name for one in injected})), Counts())
    judged = [
        (seen, by_post[post].is_true)
        for post, seen in doubtful_sightings(pipeline, list(by_post))
        if (seen.sighting.span, seen.sighting.term) == (by_post[post].span, by_post[post].name)
    ]
    rows = scorer.describe(pipeline.ranker, [seen for seen, _ in judged])
    return [
        Example(0, row[None], np.array([is_true]), _INJECTED_WEIGHT)
        for (_, is_true), row in zip(judged, rows, strict=True)
    ]


def _is_true(sighting: Sighting, label: Label | None) -> bool | None:
    """Returns None where the label does not say."""
    if label is None or label.verdict not in (RIGHT, WRONG):
        return None
    meant = [word.removesuffix("'s") for word in label.meant.split()]
    return any(not is_rival(default_lexicon(), word, sighting.match.name) for word in meant)


def fit_scorer(examples: Sequence[Example]) -> Network:
    return fit(scorer.FEATURES, examples, _RECIPE)
