"""Turns labelled posts into the rows that the networks are fitted to."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lexnorm_core.evaluation.gold import GoldPost
from lexnorm_core.evaluation.scores import spelling_of
from lexnorm_core.ranking.default.network import Question
from lexnorm_core.ranking.default.questions import TASKS, Questioner
from lexnorm_core.ranking.method import Knowledge
from lexnorm_core.storage import Array
from lexnorm_core.text.document import Document


class Example(NamedTuple):
    #: The post's place in its list, for splitting by post.
    post: int
    rows: Array
    #: Which options are right. If none is, the word should be left.
    right: Array
    weight: float = 1.0


Examples = dict[str, list[Example]]


@dataclass(frozen=True)
class Batch:
    """The rows of examples laid end to end. The other arrays have a line for each example."""

    rows: Array
    #: The rows of its options. Lines are padded to one length, and `is_option` tells the padding.
    options: Array
    is_option: Array
    is_right: Array
    weights: Array

    @classmethod
    def of(cls, examples: Sequence[Example]) -> "Batch":
        sizes = np.array([len(example.right) for example in examples])
        is_option = np.arange(sizes.max()) < sizes[:, None]
        options = (np.cumsum(is_option) - 1).reshape(is_option.shape)
        is_right = np.concatenate([example.right for example in examples])[options] & is_option
        rows, weights = np.concatenate([example.rows for example in examples]), [example.weight for example in examples]
        return cls(rows, options, is_option, is_right, np.array(weights, np.float32))


def collect_examples(knowledge: Knowledge, posts: Iterable[GoldPost]) -> Examples:
    questioner = Questioner(knowledge)
    examples: Examples = {task: [] for task in TASKS}
    for number, post in enumerate(posts):
        document = Document(post.text, post.community)
        for task, questions in questioner.ask(questioner.doubts([document])[0]).items():
            for question in questions:
                if (right := _answer(post, document, question)) is not None:
                    examples[task].append(Example(number, np.array(question.rows, np.float32), np.array(right)))
    return examples


def _answer(post: GoldPost, document: Document, question: Question) -> list[bool] | None:
    """None where the labels do not say."""
    start, end = document.span(question.first, question.last)
    touched = [mistake for mistake in post.mistakes if mistake.start < end and start < mistake.end]
    mistake = min(touched, key=lambda one: abs(one.start - start) + abs(one.end - end), default=None)
    if mistake is None:
        return [False] * len(question.options) if post.complete else None
    if mistake.kind == "optional":
        return None
    accepted = [spelling_of(spelling) for spelling in mistake.accepted]
    before, after = post.text[mistake.start : start], post.text[end : mistake.end]
    return [spelling_of(before + option + after) in accepted for option in question.options]


def join_examples(*sets: Examples) -> Examples:
    return {task: [example for examples in sets for example in examples[task]] for task in TASKS}
