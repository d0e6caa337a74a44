"""The tokens of many posts, laid end to end as arrays."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from lexnorm_core.lm.context_model import REACH
from lexnorm_core.lm.ngrams import STOP_ID
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.tokens.flags import WORD
from lexnorm_core.tokens.vocab import FLAG_BITS, ROW, pack_row
from lexnorm_core.util.storage import Array

# With this in place of the gaps at their edges, no context reaches from one post into the next.
_PADDING = pack_row(STOP_ID, 0) * REACH
# A doc's rows, without those of the gaps at its edges.
_INNER_ROWS = slice(ROW.itemsize, -ROW.itemsize)
# For a run of one word or two, where the tokens of its context are, counted from its first word.
_OFFSETS = {size: np.array([*range(-REACH, 0), *range(size, size + REACH)]) for size in (1, 2)}


class Place(NamedTuple):
    """Where a word is: the number of its post in the batch, its position there, and its index in the arrays."""

    post: int
    position: int
    token: int


class TokenBatch:
    """`ids` and `flags` have an entry for each word, and for each `STOP` or `PAUSE` between words."""

    def __init__(self, docs: Sequence[Doc]) -> None:
        self.docs = docs
        #: How many words come before each post.
        self._starts = [0, *accumulate([len(doc.words) for doc in docs])]
        rows = _PADDING.join([b"", *[doc.rows[_INNER_ROWS] for doc in docs], b""])
        table = np.frombuffer(rows, ROW)
        # Only the gaps with `NO_MARK` are negative.
        table = table.compress(table >= 0)
        self.ids = np.right_shift(table, FLAG_BITS, dtype=np.intp)
        self.flags = table.astype(np.uint8)
        self.is_word = self.flags >= WORD
        self._word_tokens = self.is_word.nonzero()[0]

    def places(self, tokens: Array) -> list[Place]:
        """Returns the places of the words at these indexes."""
        if not len(tokens):
            return []
        word_numbers = self._word_tokens.searchsorted(tokens).tolist()
        places = []
        for token, number in zip(tokens.tolist(), word_numbers, strict=True):
            post = bisect_right(self._starts, number) - 1
            places.append(Place(post, number - self._starts[post], token))
        return places

    def mask(self, positions: Sequence[Iterable[int]]) -> Array:
        """Takes some positions of each post, and returns for each token whether it is at one of them."""
        numbers = [start + at for start, of_post in zip(self._starts, positions, strict=False) for at in of_post]
        mask = np.zeros(len(self.ids), bool)
        mask[self._word_tokens.take(numbers)] = True
        return mask

    def contexts(self, tokens: Array, words: int = 1) -> Array:
        """Returns a row for each index: the ids of `REACH` tokens before it, and after the `words` that start there."""
        contexts: Array = self.ids[tokens[:, None] + _OFFSETS[words]]
        return contexts
