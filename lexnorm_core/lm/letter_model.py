"""How much a string looks like a name or a medical term, judged by its letter trigrams."""

from collections.abc import Iterable

import numpy as np

from lexnorm_core.util.storage import Array, Arrays

# The low five bits of a code tell the letters apart, and make a space zero.
_SYMBOLS = 32
_TRIGRAMS = _SYMBOLS**3
# It is added to the count of each pair, so that none is impossible.
_PAIR_SMOOTHING = 0.5
# In a trigram's estimate, that of its last pair counts for this many uses.
_WEIGHT_OF_PAIRS = 5


def _trigrams(text: str) -> Array:
    codes = np.frombuffer(f"  {text} ".encode(), np.uint8).astype(np.int64) % _SYMBOLS
    return (codes[:-2] * _SYMBOLS + codes[1:-1]) * _SYMBOLS + codes[2:]


def fit_letters(words: Iterable[str]) -> Arrays:
    # The last word has one trigram fewer, so the order matters.
    text = "  ".join(sorted(word for word in words if word.isascii() and word.isalpha()))
    counts = np.bincount(_trigrams(text), minlength=_TRIGRAMS).reshape(_SYMBOLS, _SYMBOLS, _SYMBOLS)
    pairs = counts.sum(axis=0) + _PAIR_SMOOTHING
    smoothed = counts + _WEIGHT_OF_PAIRS * pairs / pairs.sum(axis=1, keepdims=True)
    probabilities = smoothed / smoothed.sum(axis=2, keepdims=True)
    return {"letters": np.log(probabilities).ravel().astype(np.float32)}


def letter_scores(table: memoryview, word: str) -> list[float]:
    """Returns log P(letter | the two before it), for each letter and for the end of the word."""
    scores: list[float] = []
    trigram = 0
    for code in f"{word} ".encode():
        trigram = (trigram * _SYMBOLS + code % _SYMBOLS) % _TRIGRAMS
        scores.append(table[trigram])
    return scores
