"""Word vectors, for the published methods."""

from collections.abc import Sequence
from functools import cache, lru_cache
from pathlib import Path
from zipfile import is_zipfile

import numpy as np

from lexnorm_core.errors import LexnormError
from lexnorm_core.util.storage import SHIPPED, Array, load_arrays, pack_words, quantized, save_arrays, unpack_words

_FASTTEXT_MAGIC = (793712314).to_bytes(4, "little")


class Vectors:
    """`outputs` is a CBOW model's second matrix, and `ngrams` a fastText model's table of letter n-grams."""

    def __init__(
        self,
        words: Sequence[str],
        inputs: Array,
        outputs: Array | None = None,
        ngrams: Array | None = None,
        ngram_lengths: tuple[int, int] = (3, 6),
    ) -> None:
        self.words = words
        self.inputs = inputs
        self.outputs = outputs
        self.ngrams = ngrams
        self.ngram_lengths = ngram_lengths
        self.ids = {word: at for at, word in enumerate(words)}
        self.direction = lru_cache(20_000)(self._direction)

    def _direction(self, word: str) -> Array | None:
        """Returns a unit vector. For an unseen word it is made from its letter n-grams, if the model has those."""
        if word in self.ids:
            return unit(self.inputs[self.ids[word]])
        if self.ngrams is None:
            return None
        edged = f"<{word}>".encode()
        (shortest, longest) = self.ngram_lengths
        pieces = [edged[at : at + size] for size in range(shortest, longest + 1) for at in range(len(edged) - size + 1)]
        return unit(self.ngrams[[_fnv1a(piece) % len(self.ngrams) for piece in pieces]].sum(axis=0)) if pieces else None

    def similarity(self, word: str, direction: Array | None) -> float:
        own = self.direction(word)
        return 0.0 if own is None or direction is None else float(own @ direction)

    def save(self, path: Path) -> None:
        arrays = {"words": pack_words(self.words), "ngram_lengths": np.array(self.ngram_lengths)}
        for name, matrix in (("inputs", self.inputs), ("outputs", self.outputs), ("ngrams", self.ngrams)):
            if matrix is not None:
                arrays |= quantized(name, matrix)
        save_arrays(path, "vectors", arrays)


def unit(vector: Array) -> Array:
    direction: Array = vector / (float(vector @ vector) ** 0.5 or 1.0)
    return direction


def choose_vectors(choice: Path | str | None) -> Vectors | None:
    return None if choice == "none" else load_vectors(Path(choice) if choice else SHIPPED / "vectors.npz")


@cache
def load_vectors(path: Path) -> Vectors:
    """Loads a file from `lexnorm train`, a word2vec file (text or binary) or a fastText `.bin` file."""
    if path.is_file() and not is_zipfile(path):
        return _load_with_gensim(path)
    arrays = load_arrays(path, "vectors")
    matrices = {
        name: arrays[name] * arrays[f"{name}_scale"] for name in ("inputs", "outputs", "ngrams") if name in arrays
    }
    shortest, longest = arrays["ngram_lengths"].tolist()
    return Vectors(unpack_words(arrays["words"]), ngram_lengths=(shortest, longest), **matrices)


def _load_with_gensim(path: Path) -> Vectors:
    from gensim.models import KeyedVectors
    from gensim.models.fasttext import load_facebook_vectors
    from gensim.utils import open as open_compressed

    try:
        with open_compressed(str(path), "rb") as file:
            start = file.read(4096)
        if start.startswith(b"\x80"):
            raise ValueError("it is a pickle, which could run code; save it with save_word2vec_format")
        if start.startswith(_FASTTEXT_MAGIC):
            model = load_facebook_vectors(str(path))
            ngrams = model.vectors_ngrams if model.bucket else None
            return Vectors(model.index_to_key, model.vectors, None, ngrams, (model.min_n, model.max_n))
        binary = any(byte < 9 for byte in start)
        model = KeyedVectors.load_word2vec_format(str(path), binary=binary, unicode_errors="replace")
    except (OSError, ValueError, EOFError, AssertionError, NotImplementedError) as error:
        raise LexnormError(f"{path} is not a word2vec or fastText file: {error}") from error
    return Vectors(model.index_to_key, model.vectors)


def _fnv1a(data: bytes) -> int:
    """Computes fastText's hash, which reads bytes as signed."""
    value = 2166136261
    for byte in data:
        value = (value ^ (byte if byte < 128 else byte | 0xFFFFFF00)) * 16777619 & 0xFFFFFFFF
    return value
