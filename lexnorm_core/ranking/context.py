"""A small network that says how well a word fits between the five tokens on each side of a place."""

from collections.abc import Iterable, Sequence
from functools import cache

import numpy as np

from lexnorm_core.lexicon.words import DRUG, ENGLISH, MEDICAL, PROPER, Lexicon
from lexnorm_core.storage import SHIPPED, Array, Arrays, load_arrays, unpack_words
from lexnorm_core.text.document import Document

REACH = 5
# A word outside the network's vocabulary is read as the token of its class.
UNLISTED, A_DRUG, A_TERM, A_NAME, A_WORD = "?", "?drug", "?term", "?name", "?word"
_ENDINGS = ("ing", "ed", "ly", "s")
CLASSES = (UNLISTED, A_DRUG, A_TERM, A_NAME, A_WORD, *(f"?{ending}" for ending in _ENDINGS))
# A post is read again after each pass of edits, and most of its places have not changed.
_REMEMBERED_PLACES = 2000

#: The tokens before a place and after it, in reading order.
Window = tuple[str, ...]


def window_of(document: Document, first: int, last: int) -> Window:
    return tuple(document.window(first, last, REACH))


def windows_of_pair(window: Window, first: str, second: str) -> tuple[Window, Window]:
    """For two words in one place: the window of each, with the other beside it."""
    before, after = window[:REACH], window[REACH:]
    return (*before, second, *after[:-1]), (*before[1:], first, *after)


def class_of(word: str, lexicon: Lexicon) -> str:
    flags = lexicon.flags_of(word)
    if flags & ENGLISH:
        return next((f"?{ending}" for ending in _ENDINGS if word.endswith(ending)), A_WORD)
    if flags & DRUG:
        return A_DRUG
    if flags & PROPER:
        return A_NAME
    return A_TERM if flags & MEDICAL else UNLISTED


class ContextWeights:
    def __init__(self, arrays: Arrays) -> None:
        self.ids = {word: at for at, word in enumerate(unpack_words(arrays["words"]))}
        self.inputs, self.inputs_scale = arrays["inputs"], arrays["inputs_scale"]
        self.outputs = arrays["outputs"] * arrays["outputs_scale"]
        self.biases, self.unigram = arrays["biases"].data, arrays["unigram"].data
        self.first, self.second, self.last = (arrays[name].astype(np.float32) for name in ("first", "second", "last"))
        self.first_bias, self.second_bias = arrays["first_bias"], arrays["second_bias"]


@cache
def shipped_weights() -> ContextWeights:
    return ContextWeights(load_arrays(SHIPPED / "context.npz", "context"))


class ContextModel:
    def __init__(self, weights: ContextWeights, lexicon: Lexicon) -> None:
        self._weights, self._ids, self._lexicon = weights, weights.ids, lexicon
        self._expectations: dict[Window, Array] = {}

    def read_ahead(self, windows: Iterable[Window]) -> None:
        """Many windows at once cost little more than one, since the time goes to fetching the weights."""
        if len(self._expectations) > _REMEMBERED_PLACES:
            self._expectations.clear()
        unread = [window for window in dict.fromkeys(windows) if window not in self._expectations]
        for first in range(0, len(unread), _REMEMBERED_PLACES):
            some = unread[first : first + _REMEMBERED_PLACES]
            self._expectations.update(zip(some, self._read(some), strict=True))

    def fit(self, window: Window, word: str) -> float:
        """How much likelier a word is in this place than anywhere, in nats."""
        if (expectation := self._expectations.get(window)) is None:
            self.read_ahead([window])
            expectation = self._expectations[window]
        at = self._id_of(word)
        return float(self._weights.outputs[at].dot(expectation)) + float(self._weights.biases[at])

    def fits_of_pair(self, window: Window, first: str, second: str) -> tuple[float, float]:
        """The fit of each of two words in one place, with the other beside it."""
        of_first, of_second = windows_of_pair(window, first, second)
        return self.fit(of_first, first), self.fit(of_second, second)

    def log_frequency(self, word: str) -> float:
        """Added to a fit, this gives a log probability. For a word outside the vocabulary it is its whole class's."""
        return float(self._weights.unigram[self._id_of(word)])

    def knows(self, word: str) -> bool:
        return word in self._ids

    def _read(self, windows: Sequence[Window]) -> Array:
        weights = self._weights
        known = self._ids.get
        ids = np.array([known(token) or self._id_of(token) for window in windows for token in window])
        inputs = (weights.inputs.take(ids, axis=0) * weights.inputs_scale.take(ids, axis=0)).reshape(len(windows), -1)
        hidden = np.maximum(inputs.dot(weights.first) + weights.first_bias, 0)
        hidden += np.maximum(hidden.dot(weights.second) + weights.second_bias, 0)
        expectations: Array = hidden.dot(weights.last)
        return expectations

    def _id_of(self, word: str) -> int:
        at = self._ids.get(word)
        return self._ids[class_of(word, self._lexicon)] if at is None else at
