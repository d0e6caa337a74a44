"""Turns labelled posts into the rows that the networks are fitted to."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np

from lexnorm_core.counts.table import Counts
from lexnorm_core.counts.view import CountsView
from lexnorm_core.evaluation.gold import GoldPost
from lexnorm_core.evaluation.scores import spelling_of
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.methods.default.extractors import TASKS, Extractors
from lexnorm_core.methods.default.features.matrix import CandidateSet
from lexnorm_core.ranking import Query
from lexnorm_core.resources import Resources
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.tokens.vocab import Vocab
from lexnorm_core.util.storage import Array

# Even a short excerpt has this much of the text from a place on.
_KEY_LENGTH = 16


def key_of_place(text: str, start: int) -> str:
    """Returns what all examples of one place share, however much of its post they show."""
    return text[start : start + _KEY_LENGTH]


class Example(NamedTuple):
    #: The post's place in its list, for splitting by post.
    post: int
    rows: Array
    #: Which options are right. If none is, the word should be left.
    right: Array
    weight: float = 1.0
    #: Scores that the network's own are added to.
    base_scores: Array | None = None
    #: By `key_of_place`.
    key: str = ""


Examples = dict[str, list[Example]]


@dataclass(frozen=True)
class ExampleBatch:
    """The rows of examples laid end to end. The other arrays have a line for each example."""

    rows: Array
    base_scores: Array
    #: The rows of its options. Lines are padded to one length, and `is_option` tells the padding.
    options: Array
    is_option: Array
    is_right: Array
    weights: Array

    @classmethod
    def of(cls, examples: Sequence[Example]) -> "ExampleBatch":
        sizes = np.array([len(example.right) for example in examples])
        is_option = np.arange(sizes.max()) < sizes[:, None]
        options = (np.cumsum(is_option) - 1).reshape(is_option.shape)
        is_right = np.concatenate([example.right for example in examples])[options] & is_option
        rows = np.concatenate([example.rows for example in examples])
        weights = [example.weight for example in examples]
        base_scores = [np.zeros(len(one.right)) if one.base_scores is None else one.base_scores for one in examples]
        return cls(
            rows,
            np.concatenate(base_scores, dtype=np.float32),
            options,
            is_option,
            is_right,
            np.array(weights, np.float32),
        )


def collect_examples(lexicon: Lexicon, counts: Counts, posts: Iterable[GoldPost], batch_size: int = 200) -> Examples:
    """Returns an example for each detection that the labels settle. With a `batch_size` of 1 the counts may roll."""
    extractors = Extractors(Resources(lexicon))
    vocab = Vocab(lexicon)
    examples: Examples = {task: [] for task in TASKS}
    numbered = enumerate(posts)
    while batch := list(islice(numbered, batch_size)):
        queries = [query_for(post, vocab, counts) for _, post in batch]
        for task, found in extractors.extract(*extractors.detect(queries)):
            examples[task] += examples_in(found, batch, queries)
    return examples


def query_for(post: GoldPost, vocab: Vocab, counts: Counts) -> Query:
    """Asks only about the labelled words, unless all are judged."""
    doc = Doc(post.text, vocab)
    view = CountsView(counts, vocab.lexicon, post.community)
    if post.complete or not doc.words:
        return Query(doc, view)
    return Query(doc, view, changed=[doc.position_at(mistake.start) for mistake in post.mistakes])


def examples_in(
    found: CandidateSet, posts: Sequence[tuple[int, GoldPost]], queries: Sequence[Query]
) -> Iterator[Example]:
    """Takes the posts that the queries are about, each with its number."""
    for place, rows in found.rows_by_place():
        number, post = posts[place.post]
        span = queries[place.post].doc.span(place.position, place.position + found.length - 1)
        right = _answer(post, *span, found.words[rows])
        if right is not None:
            yield Example(number, found.features[rows].copy(), np.array(right), key=key_of_place(post.text, span[0]))


def _answer(post: GoldPost, start: int, end: int, options: list[str]) -> list[bool] | None:
    """Returns whether each option is right, or None where the labels do not say."""
    touched = [mistake for mistake in post.mistakes if mistake.start < end and start < mistake.end]
    mistake = min(touched, key=lambda one: abs(one.start - start) + abs(one.end - end), default=None)
    if mistake is None:
        return [False] * len(options) if post.complete else None
    if mistake.kind == "optional":
        return None
    accepted = [spelling_of(spelling) for spelling in mistake.accepted]
    before = post.text[mistake.start : start]
    after = post.text[end : mistake.end]
    return [spelling_of(before + option + after) in accepted for option in options]


def join_examples(*sets: Examples) -> Examples:
    return {task: [example for examples in sets for example in examples[task]] for task in TASKS}
