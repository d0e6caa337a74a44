"""How much a string looks like a name or a medical term, judged by its letter trigrams."""

from collections.abc import Iterable

import numpy as np

from lexnorm_core.util.storage import Array, Arrays

_SYMBOLS = 32


def _trigrams(text: str) -> Array:
    # The low five bits tell the letters apart, and make a space zero.
    codes = np.frombuffer(f"  {text} ".encode(), np.uint8).astype(np.int64) % _SYMBOLS
    return (codes[:-2] * _SYMBOLS + codes[1:-1]) * _SYMBOLS + codes[2:]


def fit_letters(words: Iterable[str]) -> Arrays:
    # The last word has one trigram fewer, so the order matters.
    text = "  ".join(sorted(word for word in words if word.isascii() and word.isalpha()))
    counts = np.bincount(_trigrams(text), minlength=_SYMBOLS**3).reshape(_SYMBOLS, _SYMBOLS, _SYMBOLS)
    pairs = counts.sum(axis=0) + 0.5
    smoothed = counts + 5 * pairs / pairs.sum(axis=1, keepdims=True)
    return {"letters": np.log(smoothed / smoothed.sum(axis=2, keepdims=True)).ravel().astype(np.float32)}


def letter_scores(table: memoryview, word: str) -> list[float]:
    """Returns log P(letter | the two before it), for each letter and for the end of the word."""
    trigram = 0
    trigrams = _SYMBOLS**3
    return [table[trigram := (trigram * _SYMBOLS + code % _SYMBOLS) % trigrams] for code in f"{word} ".encode()]
