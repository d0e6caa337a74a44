"""Cuts many posts into tokens at once. It gives what `text.tokenizer.split` and the vocab give, with arrays.

The posts are joined into one text, and an array says which of its characters are letters. A token ends wherever that
changes. Making a string of each token and looking it up would then take most of the time. So a short token's own bytes
are its key in a hash table, which holds its string and its row.
"""

from collections.abc import Collection, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from lexnorm_core.lm.ngrams import NUMBER_ID
from lexnorm_core.text.protected_spans import find_protected
from lexnorm_core.text.tokenizer import is_word, lowered
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.tokens.vocab import FLAG_BITS, ROW, Vocab
from lexnorm_core.util.storage import Array

# For less text than this, setting up the arrays costs more than it saves.
_MIN_CHARACTERS = 5000
# For each ASCII code, whether it is a letter of a word.
_IS_LETTER = np.array([bool(is_word(chr(code))) for code in range(128)])
# A key is two numbers of this many bytes: the head and the tail of a token. Longer tokens have no key.
_KEY_BYTES = 8
# For each length, the mask that keeps that many bytes of a number.
_KEY_MASKS = np.array([(1 << 8 * length) - 1 for length in range(_KEY_BYTES + 1)], np.uint64)
# It is set in each byte of a key, so that a NUL character differs from no character.
_TOP_BIT = 0x80
# It marks an empty slot. It lacks the top bit, so no token has this key.
_NO_KEY = 1
# The table has over twice as many slots as the vocab remembers tokens.
_SLOT_BITS = 18
# 2**64 over the golden ratio, which spreads similar keys over the slots.
_HASH_FACTOR = np.uint64(0x9E3779B97F4A7C15)


class _Tokens(NamedTuple):
    """The tokens of all the texts. The space before each text counts as a word, so each starts and ends with a gap."""

    words: list[str]
    gaps: list[str]
    rows: bytearray
    #: Where each token ends, counted from the start of its own text.
    ends: memoryview
    #: The number of each text's first gap, and then the number after the last text's gaps.
    first_gaps: list[int]


class BatchTokenizer:
    """Keeps the tokens that it met lately in a hash table, so that most need no string and no dictionary."""

    def __init__(self, vocab: Vocab) -> None:
        self._vocab = vocab
        slots = 1 << _SLOT_BITS
        self._heads = np.full(slots, _NO_KEY, np.uint64)
        self._tails = np.full(slots, _NO_KEY, np.uint64)
        self._tokens = np.empty(slots, object)
        self._rows = np.zeros(slots, ROW)

    def read(self, posts: Sequence[tuple[str, Collection[str]]]) -> list[Doc]:
        """Returns a doc for each text, which is given with the pieces that its platform has marked as links."""
        if sum([len(text) for text, _ in posts]) < _MIN_CHARACTERS:
            return [Doc(text, self._vocab, links) for text, links in posts]
        protected = [find_protected(text, links) for text, links in posts]
        tokens = self._cut([lowered(prose) for _, prose in protected])
        gap_ranges = pairwise(tokens.first_gaps)
        docs = []
        for (text, links), (spans, prose), (start, end) in zip(posts, protected, gap_ranges, strict=True):
            gaps = tokens.gaps[start:end]
            words = tokens.words[start + 1 : end]
            first_token = 2 * start + 1
            end_token = 2 * end
            rows = tokens.rows[first_token * ROW.itemsize : end_token * ROW.itemsize]
            ends = tokens.ends[first_token:end_token]
            docs.append(Doc(text, self._vocab, links, (spans, prose, gaps, words, rows, ends)))
        return docs

    def _cut(self, texts: list[str]) -> _Tokens:
        # The spaces at the end let a whole key be read at the last token.
        joined = " ".join(["", *texts, " " * _KEY_BYTES])
        codes = np.frombuffer(joined.encode("ascii", "replace"), np.uint8)
        question_marks = np.flatnonzero(codes == ord("?")).tolist()
        not_ascii = [at for at in question_marks if joined[at] != "?"]

        is_letter = _IS_LETTER.take(codes)
        is_letter[not_ascii] = [bool(is_word(joined, at)) for at in not_ascii]
        apostrophes = np.flatnonzero(codes == ord("'"))
        is_letter[apostrophes] = is_letter[apostrophes - 1] & is_letter[apostrophes + 1]

        spaces_between = np.array([0, *accumulate([len(text) + 1 for text in texts])])
        text_starts = spaces_between + 1
        word_edges = np.flatnonzero(is_letter[1:] != is_letter[:-1]) + 1
        bounds = np.concatenate((word_edges, spaces_between, text_starts))
        bounds.sort(kind="stable")
        tokens, rows = self._look_up(joined, codes, bounds, not_ascii)

        first_gaps = bounds.searchsorted(text_starts) // 2
        tokens_of_texts = 2 * np.diff(first_gaps)
        ends = bounds[1:-1] - text_starts[:-1].repeat(tokens_of_texts)
        words = tokens[::2].tolist()
        gaps = tokens[1::2].tolist()
        return _Tokens(words, gaps, bytearray(rows.data), ends.data, first_gaps.tolist())

    def _look_up(self, text: str, codes: Array, bounds: Array, not_ascii: list[int]) -> tuple[Array, Array]:
        """Returns the string and the row of each token between two bounds."""
        # 1. Read each token from the slot of its key.
        starts = bounds[:-1]
        lengths = np.diff(bounds)
        heads, tails = _keys_of(codes, starts, lengths)
        has_key = lengths <= 2 * _KEY_BYTES
        has_key[bounds.searchsorted(not_ascii, "right") - 1] = False
        slots = _slots_of(heads, tails)
        tokens = self._tokens.take(slots)
        rows = self._rows.take(slots)

        # 2. Where the slot held another token, ask the vocab.
        is_found = (self._heads.take(slots) == heads) & (self._tails.take(slots) == tails) & has_key
        missed = np.flatnonzero(~is_found)
        offsets = zip(starts[missed].tolist(), bounds[missed + 1].tolist(), strict=True)
        strings = [text[start:end] for start, end in offsets]
        tokens[missed] = strings
        rows[missed] = np.frombuffer(self._vocab.rows_of(strings), ROW)
        # Dictionaries find the lexicon's own strings sooner than copies of them.
        listed = missed[rows[missed] >> FLAG_BITS > NUMBER_ID]
        tokens[listed] = self._vocab.lexicon.word_array[rows[listed] >> FLAG_BITS]

        # 3. Keep those tokens. Of several that want one slot, the first gets it.
        new = missed[has_key[missed]]
        filled, firsts = np.unique(slots[new], return_index=True)
        kept = new[firsts]
        self._heads[filled] = heads[kept]
        self._tails[filled] = tails[kept]
        self._tokens[filled] = tokens[kept]
        self._rows[filled] = rows[kept]
        return tokens, rows


def _keys_of(codes: Array, starts: Array, lengths: Array) -> tuple[Array, Array]:
    """Returns the head and the tail of each token's key."""
    # This view reads, at each offset, the eight bytes that start there as one number.
    numbers: Array = np.ndarray(len(codes) - _KEY_BYTES + 1, "<u8", codes | _TOP_BIT, strides=(1,))
    heads = numbers[starts] & _KEY_MASKS.take(lengths, mode="clip")
    long = np.flatnonzero(lengths > _KEY_BYTES)
    tail_masks = _KEY_MASKS.take(lengths[long] - _KEY_BYTES, mode="clip")
    tails = np.zeros(len(starts), np.uint64)
    tails[long] = numbers[starts[long] + _KEY_BYTES] & tail_masks
    return heads, tails


def _slots_of(heads: Array, tails: Array) -> Array:
    hashes = (heads + tails * _HASH_FACTOR) * _HASH_FACTOR
    top_bits: Array = hashes >> np.uint64(64 - _SLOT_BITS)
    return top_bits.astype(np.intp)
