"""Runs the masked language model: how likely a token is at a masked position."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import ctranslate2
import numpy as np
from tokenizers import Tokenizer

from lexnorm_core.errors import LexnormError
from lexnorm_core.lm.masked.conversion import HEAD_FILE, HEAD_KIND, converted_folder
from lexnorm_core.lm.masked.files import ModelFiles
from lexnorm_core.util.arrays import multiply_rows
from lexnorm_core.util.storage import Array, load_arrays

# With more tokens at once, the activations no longer fit in the processor's cache.
_TOKENS_AT_ONCE = 400
# Scoring the whole vocabulary takes 200 kB for each mask.
_MASKS_AT_ONCE = 128
_NORM_EPSILON = 1e-5
_MAX_INT8 = 127

Tokens = tuple[int, ...]


class Question(NamedTuple):
    """Asks how likely each of some tokens is, at one masked position of a sequence."""

    sequence: Tokens
    position: int
    tokens: Sequence[int]


class Answer(NamedTuple):
    log_probabilities: list[float]
    #: Of the likeliest token of all. It is low where the context says little.
    best: float


class MaskedModel:
    """Its answer to a question does not depend on the other questions that it is asked at the same time."""

    def __init__(self, files: ModelFiles) -> None:
        folder = converted_folder(files)
        try:
            self._tokenizer = Tokenizer.from_file(str(files.tokenizer)).compile()
        except Exception as error:  # The library raises a plain `Exception`.
            raise LexnormError(f"{files.tokenizer} is damaged, or is not a tokenizer") from error
        self._encoder = ctranslate2.Encoder(str(folder), compute_type="int8", intra_threads=1)
        self._head = load_arrays(folder / HEAD_FILE, HEAD_KIND)
        # Whole numbers this small add up exactly in float32, in whatever order the size of a batch makes BLAS choose.
        self._output = self._head.pop("output").astype(np.float32)
        self.start, self.mask, self.end = map(int, self._tokenizer.encode("<mask>").ids)

    def tokens_of(self, text: str) -> Tokens:
        # A post that spells out "<mask>" is only text.
        encoded = self._tokenizer.encode(text, add_special_tokens=False, encode_special_tokens=True)
        return tuple(map(int, encoded.ids))

    def answer(self, questions: Sequence[Question]) -> list[Answer]:
        answers = []
        vectors = self._vectors(questions)
        for start in range(0, len(questions), _MASKS_AT_ONCE):
            end = start + _MASKS_AT_ONCE
            for question, scores in zip(questions[start:end], self._scores(np.array(vectors[start:end])), strict=True):
                best = scores.max()
                total = best + np.log(np.exp(scores - best).sum())
                answers.append(Answer((scores[list(question.tokens)] - total).tolist(), float(best - total)))
        return answers

    def _vectors(self, questions: Sequence[Question]) -> list[Array]:
        """Returns the encoder's output for each question. Padding would change it, so a batch has one length."""
        by_length: defaultdict[int, dict[Tokens, set[int]]] = defaultdict(dict)
        for sequence, position, _ in questions:
            by_length[len(sequence)].setdefault(sequence, set()).add(position)
        found: dict[tuple[Tokens, int], Array] = {}
        for length, positions in by_length.items():
            sequences = list(positions)
            size = max(1, _TOKENS_AT_ONCE // length)
            for start in range(0, len(sequences), size):
                batch = sequences[start : start + size]
                output = np.array(self._encoder.forward_batch(list(map(list, batch))).last_hidden_state)
                for sequence, of_sequence in zip(batch, output, strict=True):
                    found |= {(sequence, at): of_sequence[at].copy() for at in positions[sequence]}
        return [found[sequence, position] for sequence, position, _ in questions]

    def _scores(self, vectors: Array) -> Array:
        """Returns a row of the whole vocabulary's scores for each vector."""
        head = self._head
        hidden = _gelu(multiply_rows(vectors, head["dense"]) + head["dense_bias"])
        hidden -= hidden.mean(axis=1, keepdims=True)
        hidden /= np.sqrt((hidden**2).mean(axis=1, keepdims=True) + _NORM_EPSILON)
        hidden = hidden * head["norm"] + head["norm_bias"]
        scale = np.abs(hidden).max(axis=1, keepdims=True) / _MAX_INT8
        scores: Array = np.rint(hidden / scale) @ self._output.T
        scores *= scale
        scores *= head["output_scale"].T
        scores += head["output_bias"]
        return scores


def _gelu(values: Array) -> Array:
    """The usual approximation, since NumPy has no error function."""
    activated: Array = values / 2 * (1 + np.tanh(0.7978846 * (values + 0.044715 * values**3)))
    return activated


@cache
def masked_model(files: ModelFiles) -> MaskedModel:
    """All pipelines of a process share one, across threads and reloads."""
    return MaskedModel(files)
