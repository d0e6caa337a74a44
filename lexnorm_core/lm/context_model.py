"""A small network that says how well a word fits between the five tokens on each side of a place."""

from functools import cache

import numpy as np

from lexnorm_core.util.arrays import multiply_rows
from lexnorm_core.util.storage import SHIPPED, Array, Arrays, load_arrays, unpack_words

#: The tokens that the network sees on each side.
REACH = 5
_ENDINGS = ("ing", "ed", "ly", "s")
#: A word outside the network's vocabulary is read as the token of its class.
CLASSES = ("?", "?drug", "?term", "?name", "?word", *(f"?{ending}" for ending in _ENDINGS))
UNLISTED, A_DRUG, A_TERM, A_NAME, A_WORD = range(5)

# This bounds the memory that a very long post takes.
_MAX_ROWS_AT_ONCE = 2000
# Weights and activations are rounded to this many steps in 1, so their products add up exactly in float32. The order of
# a sum, which BLAS chooses by the size of the batch, then cannot change a result.
_STEPS = 512
_ZERO = np.zeros(1, np.float32)


def ending_of(word: str) -> int:
    """Returns what to add to `A_WORD` for the class of an English word."""
    return next((number for number, ending in enumerate(_ENDINGS, 1) if word.endswith(ending)), 0)


def _on_grid(weights: Array) -> Array:
    rounded: Array = np.rint(weights.astype(np.float32) * _STEPS) / _STEPS
    return rounded


def _rectified(activations: Array) -> Array:
    rounded: Array = np.rint(np.maximum(activations, _ZERO, out=activations), out=activations)
    return rounded


class ContextWeights:
    def __init__(self, arrays: Arrays) -> None:
        self.words = unpack_words(arrays["words"])
        self.inputs = np.rint(arrays["inputs"] * arrays["inputs_scale"] * _STEPS).astype(np.int16)
        self._outputs = arrays["outputs"]
        self._output_scales = arrays["outputs_scale"]
        self.biases = arrays["biases"]
        self.unigram = arrays["unigram"]
        self.first, self.second, self.last = (_on_grid(arrays[name]) for name in ("first", "second", "last"))
        self.first_bias = arrays["first_bias"] * _STEPS
        self.second_bias = arrays["second_bias"] * _STEPS
        self.last /= _STEPS

    def outputs(self, rows: Array) -> Array:
        """They are kept in one byte a number, which takes a quarter of the memory."""
        outputs: Array = self._outputs.take(rows, axis=0) * self._output_scales.take(rows, axis=0)
        return outputs


@cache
def shipped_weights() -> ContextWeights:
    return ContextWeights(load_arrays(SHIPPED / "context.npz", "context"))


class ContextModel:
    """Words are given by their ids in the lexicon. A fit is how much likelier a word is here than anywhere, in nats."""

    def __init__(self, weights: ContextWeights, ids: dict[str, int], classes: Array) -> None:
        """`ids` and `classes` give the id of each word of the lexicon, and the class of each id."""
        self._weights = weights
        class_rows = np.array([weights.words.index(name) for name in CLASSES], np.int32)
        self._class_outputs = weights.outputs(class_rows[:A_WORD]).T
        self._class_biases = weights.biases[class_rows[:A_WORD]]
        own_ids = np.array([ids.get(word, 0) for word in weights.words])
        #: For each id, its row in the network's tables, and whether that is its own and not its class's.
        self._rows = class_rows[classes]
        self.knows = np.zeros(len(classes), bool)
        self._rows[own_ids[own_ids > 0]] = np.flatnonzero(own_ids)
        self.knows[own_ids[own_ids > 0]] = True

    def encode(self, contexts: Array) -> Array:
        """Turns rows of `2 * REACH` ids into vectors, which say what each place calls for."""
        if len(contexts) > _MAX_ROWS_AT_ONCE:
            return np.concatenate([self.encode(half) for half in np.array_split(contexts, 2)])
        weights = self._weights
        rows = self._rows[contexts.ravel()]
        inputs = weights.inputs.take(rows, axis=0).reshape(len(contexts), -1).astype(np.float32)
        hidden = _rectified(inputs.dot(weights.first) + weights.first_bias)
        hidden += _rectified(hidden.dot(weights.second) + weights.second_bias)
        vectors: Array = hidden.dot(weights.last)
        return vectors

    def fit(self, vectors: Array, ids: Array) -> Array:
        """Returns the fit of each word in the place of its vector. One vector may serve for all."""
        rows = self._rows[ids]
        fits: Array = np.vecdot(self._weights.outputs(rows), vectors) + self._weights.biases[rows]
        return fits

    def class_fits(self, vectors: Array) -> Array:
        """Returns a row for each vector: the fits of a rare word that is `UNLISTED`, `A_DRUG`, `A_TERM` or `A_NAME`."""
        fits: Array = multiply_rows(vectors, self._class_outputs) + self._class_biases
        return fits

    def pair_fits(self, contexts: Array, first: Array, second: Array) -> Array:
        """For two words in each place, returns two rows: the fit of each word with the other beside it."""
        before = contexts[:, :REACH]
        after = contexts[:, REACH:]
        of_first = np.concatenate((before, second[:, None], after[:, :-1]), axis=1)
        of_second = np.concatenate((before[:, 1:], first[:, None], after), axis=1)
        vectors = self.encode(np.concatenate((of_first, of_second)))
        return self.fit(vectors, np.concatenate((first, second))).reshape(2, -1)

    def log_frequency(self, ids: Array) -> Array:
        """Returns what turns a fit into a log probability. For a word outside the vocabulary it is its class's."""
        frequencies: Array = self._weights.unigram[self._rows[ids]]
        return frequencies
