"""Reads the counts of many words, each as its own post sees them."""

from collections.abc import Iterable
from math import log1p
from typing import NamedTuple

import numpy as np

from lexnorm_core.counts.view import CountsView
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.methods.default.features.matrix import clipped
from lexnorm_core.util.storage import Array

# Past these a count says nothing more, and a busy stream would leave the range that the ranker was fitted to.
_MAX_LOG_POSTS = log1p(100)
_MAX_SURPLUS = 3.0


class WordCounts(NamedTuple):
    """Each field has a value for each word."""

    #: The posts that hold it in the counts: in all communities, and in the writer's.
    posts: Array
    local_posts: Array
    #: The two added up, so that the writer's own community counts double.
    weighted_posts: Array
    #: The posts that hold it in the background.
    background: Array
    #: The local posts that the background would lead one to expect.
    expected: Array

    def surplus(self) -> Array:
        """Returns how much more a community writes each word than was expected."""
        return clipped(np.log((self.local_posts + 1) / (self.expected + 1)), _MAX_SURPLUS)


def word_counts(lexicon: Lexicon, words: Iterable[tuple[CountsView, str]]) -> WordCounts:
    rows = []
    for counts, word in words:
        posts = counts.posts(word)
        weight = lexicon.weight_of(word)
        is_local = counts.is_local(word)
        local = counts.local_posts(word) if posts and is_local else posts
        _, uncommon = counts.habits()[is_local]
        rows.append((posts, local, posts + local * is_local, weight, weight * uncommon / lexicon.uncommon_weight))
    return WordCounts(*np.array(rows).T)


def log_posts(posts: Array) -> Array:
    limited: Array = np.minimum(np.log1p(posts), _MAX_LOG_POSTS)
    return limited
