"""Word vectors, for the published methods."""

from collections.abc import Sequence
from functools import cache, lru_cache
from pathlib import Path
from zipfile import is_zipfile

import numpy as np

from lexnorm_core.errors import LexnormError
from lexnorm_core.util.storage import SHIPPED, Array, load_arrays, pack_words, quantized, save_arrays, unpack_words

# The first bytes of a fastText model.
_FASTTEXT_MAGIC = (793712314).to_bytes(4, "little")
# The first byte of a pickle.
_PICKLE_MAGIC = b"\x80"
# This much of a word2vec file reaches into its first vectors, which show whether it is text.
_SAMPLE_BYTES = 4096
# fastText's default: the shortest and the longest letter n-grams.
_NGRAM_LENGTHS = (3, 6)
# The same words come up as candidates again and again.
_REMEMBERED_WORDS = 20_000
# The constants of the 32-bit FNV-1a hash.
_FNV_OFFSET = 2166136261
_FNV_PRIME = 16777619


class Vectors:
    """`outputs` is a CBOW model's second matrix, and `ngrams` a fastText model's table of letter n-grams."""

    def __init__(
        self,
        words: Sequence[str],
        inputs: Array,
        outputs: Array | None = None,
        ngrams: Array | None = None,
        ngram_lengths: tuple[int, int] = _NGRAM_LENGTHS,
    ) -> None:
        self.words = words
        self.inputs = inputs
        self.outputs = outputs
        self.ngrams = ngrams
        self.ngram_lengths = ngram_lengths
        self.ids = {word: at for at, word in enumerate(words)}
        self.direction = lru_cache(_REMEMBERED_WORDS)(self._direction)

    def _direction(self, word: str) -> Array | None:
        """Returns a unit vector. For an unseen word it is made from its letter n-grams, if the model has those."""
        if word in self.ids:
            return unit(self.inputs[self.ids[word]])
        if self.ngrams is None:
            return None
        edged = f"<{word}>".encode()
        shortest, longest = self.ngram_lengths
        pieces = [edged[at : at + size] for size in range(shortest, longest + 1) for at in range(len(edged) - size + 1)]
        rows = [_fnv1a(piece) % len(self.ngrams) for piece in pieces]
        return unit(self.ngrams[rows].sum(axis=0)) if rows else None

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
    length = float(vector @ vector) ** 0.5
    direction: Array = vector / (length or 1.0)
    return direction


def choose_vectors(choice: Path | str | None) -> Vectors | None:
    if choice == "none":
        return None
    return load_vectors(Path(choice or SHIPPED / "vectors.npz"))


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
            start = file.read(_SAMPLE_BYTES)
        if start.startswith(_PICKLE_MAGIC):
            raise ValueError("it is a pickle, which could run code; save it with save_word2vec_format")
        if start.startswith(_FASTTEXT_MAGIC):
            model = load_facebook_vectors(str(path))
            ngrams = model.vectors_ngrams if model.bucket else None
            return Vectors(model.index_to_key, model.vectors, None, ngrams, (model.min_n, model.max_n))
        # Text has no byte below the tab.
        binary = any(byte < ord("\t") for byte in start)
        model = KeyedVectors.load_word2vec_format(str(path), binary=binary, unicode_errors="replace")
    except (OSError, ValueError, EOFError, AssertionError, NotImplementedError) as error:
        raise LexnormError(f"{path} is not a word2vec or fastText file: {error}") from error
    return Vectors(model.index_to_key, model.vectors)


def _fnv1a(data: bytes) -> int:
    """Computes fastText's hash, which reads bytes as signed."""
    value = _FNV_OFFSET
    for signed_byte in memoryview(data).cast("b"):
        value = (value ^ signed_byte) * _FNV_PRIME & 0xFFFFFFFF
    return value
