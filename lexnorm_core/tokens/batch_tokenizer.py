"""Cuts many posts into tokens at once. It gives what `text.tokenizer.split` and the vocab give, with arrays."""

from collections.abc import Collection, Sequence
from itertools import accumulate, pairwise

import numpy as np

from lexnorm_core.lm.ngrams import NUMBER_ID
from lexnorm_core.text.protected_spans import find_protected
from lexnorm_core.text.tokenizer import is_word, lowered
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.tokens.vocab import FLAG_BITS, ROW, Vocab
from lexnorm_core.util.storage import Array

# For less text than this, setting up the arrays costs more than it saves.
_MIN_CHARACTERS = 5000
_IS_LETTER = np.array([bool(is_word(chr(code))) for code in range(128)])
# A token of up to 16 ASCII characters is its own key: those bytes, each with its top bit set, read as two numbers.
_KEY_BYTES = 8
_KEY_MASKS = np.array([(1 << 8 * length) - 1 for length in range(_KEY_BYTES + 1)], np.uint64)
_NO_KEY = 1
_SLOT_BITS = 17
_HASH_FACTOR = np.uint64(0x9E3779B97F4A7C15)


class BatchTokenizer:
    """Keeps the tokens that it met lately in a hash table, so that most need no string and no dictionary."""

    def __init__(self, vocab: Vocab) -> None:
        self._vocab = vocab
        self._heads, self._tails = np.full((2, 1 << _SLOT_BITS), _NO_KEY, np.uint64)
        self._tokens = np.empty(1 << _SLOT_BITS, object)
        self._rows = np.zeros(1 << _SLOT_BITS, ROW)

    def read(self, posts: Sequence[tuple[str, Collection[str]]]) -> list[Doc]:
        """Returns a doc for each text, which is given with the pieces that its platform has marked as links."""
        if sum([len(text) for text, _ in posts]) < _MIN_CHARACTERS:
            return [Doc(text, self._vocab, links) for text, links in posts]
        protected = [find_protected(text, links) for text, links in posts]
        words, gaps, rows, ends, firsts = self._cut([lowered(prose) for _, prose in protected])
        docs = []
        for (text, links), (spans, prose), (start, end) in zip(posts, protected, pairwise(firsts), strict=True):
            own_rows = rows[(2 * start + 1) * ROW.itemsize : 2 * end * ROW.itemsize]
            tokenized = spans, prose, gaps[start:end], words[start + 1 : end], own_rows, ends[2 * start + 1 : 2 * end]
            docs.append(Doc(text, self._vocab, links, tokenized))
        return docs

    def _cut(self, texts: list[str]) -> tuple[list[str], list[str], bytearray, memoryview, list[int]]:
        """Returns the words, gaps, rows and tokens' ends of all the texts, and the number of each text's first gap."""
        joined = " ".join(["", *texts, " " * _KEY_BYTES])
        codes = np.frombuffer(joined.encode("ascii", "replace"), np.uint8)
        not_ascii = [at for at in (codes == ord("?")).nonzero()[0].tolist() if joined[at] != "?"]
        is_letter = _IS_LETTER.take(codes)
        is_letter[not_ascii] = [bool(is_word(joined, at)) for at in not_ascii]
        apostrophes = (codes == ord("'")).nonzero()[0]
        is_letter[apostrophes] = is_letter[apostrophes - 1] & is_letter[apostrophes + 1]

        # The space between two texts is cut out as if it were a word. So each text starts and ends with a gap.
        between = np.array([0, *accumulate([len(text) + 1 for text in texts])])
        bounds = np.concatenate(((is_letter[1:] != is_letter[:-1]).nonzero()[0] + 1, between, between + 1))
        bounds.sort(kind="stable")
        tokens, rows = self._look_up(joined, codes, bounds, not_ascii)

        firsts = bounds.searchsorted(between + 1) // 2
        # Each bound is counted from the start of its own text.
        ends = bounds[1:-1] - (between[:-1] + 1).repeat(2 * np.diff(firsts))
        return tokens[::2].tolist(), tokens[1::2].tolist(), bytearray(rows.data), ends.data, firsts.tolist()

    def _look_up(self, text: str, codes: Array, bounds: Array, not_ascii: list[int]) -> tuple[Array, Array]:
        """Returns the string and the row of each token between two bounds."""
        starts = bounds[:-1]
        lengths = np.diff(bounds)
        at_each_offset: Array = np.ndarray(len(codes) - _KEY_BYTES + 1, "<u8", codes | 0x80, strides=(1,))
        heads = at_each_offset[starts] & _KEY_MASKS.take(lengths, mode="clip")
        tails = np.zeros(len(starts), np.uint64)
        long = (lengths > _KEY_BYTES).nonzero()[0]
        tails[long] = at_each_offset[starts[long] + _KEY_BYTES] & _KEY_MASKS.take(
            lengths[long] - _KEY_BYTES, mode="clip"
        )
        has_key = lengths <= 2 * _KEY_BYTES
        has_key[bounds.searchsorted(not_ascii, "right") - 1] = False
        slots = ((heads + tails * _HASH_FACTOR) * _HASH_FACTOR >> np.uint64(64 - _SLOT_BITS)).astype(np.intp)
        tokens = self._tokens.take(slots)
        rows = self._rows.take(slots)

        missed = ((self._heads.take(slots) != heads) | (self._tails.take(slots) != tails) | ~has_key).nonzero()[0]
        strings = [
            text[start:end] for start, end in zip(starts[missed].tolist(), bounds[missed + 1].tolist(), strict=True)
        ]
        tokens[missed] = strings
        rows[missed] = np.frombuffer(self._vocab.rows_of(strings), ROW)
        # Dictionaries find the lexicon's own strings sooner than copies of them.
        listed = missed[rows[missed] >> FLAG_BITS > NUMBER_ID]
        tokens[listed] = self._vocab.lexicon.word_array[rows[listed] >> FLAG_BITS]

        new = missed[has_key[missed]]
        filled, first = np.unique(slots[new], return_index=True)
        for table, values in ((self._heads, heads), (self._tails, tails), (self._tokens, tokens), (self._rows, rows)):
            table[filled] = values[new[first]]
        return tokens, rows
