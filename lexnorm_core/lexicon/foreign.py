"""The frequent words of other languages."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import lru_cache
from zlib import crc32

import numpy as np

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.flags import DRUG, LISTED
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.text.scripts import without_accents
from lexnorm_core.util.storage import Arrays, pack_words, unpack_words

# A word speaks for a language when it is this much more frequent there, in powers of ten.
_LEAD = 1.0
_CACHED_WORDS = 10_000


def build_foreign_words(foreign: Mapping[str, Mapping[str, float]], english: Mapping[str, float]) -> Arrays:
    """Returns, for each word that is far more frequent in other languages than in English, a bit for each of them.

    Accents are dropped, as writers drop them. Only a checksum of each word is kept, which takes a tenth of the memory.
    """
    bits: dict[int, int] = {}
    for bit, frequencies in enumerate(foreign.values()):
        for written, zipf in frequencies.items():
            word = without_accents(written)
            if len(word) > 1 and zipf - english.get(word, 0) >= _LEAD and word.isalpha():
                bits[_checksum(word)] = bits.get(_checksum(word), 0) | 1 << bit
    checksums = sorted(bits)
    return {
        "languages": pack_words(foreign),
        "foreign_checksums": np.array(checksums, np.uint32),
        "foreign_bits": np.array([bits[checksum] for checksum in checksums], np.uint64),
    }


def _checksum(word: str) -> int:
    return crc32(word.encode(errors="replace"))


class ForeignWords:
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._checksums = lexicon.arrays["foreign_checksums"].data
        self._bits = lexicon.arrays["foreign_bits"].data
        self._short_forms = tables.short_forms()
        self.codes = unpack_words(lexicon.arrays["languages"])
        self.languages_of = lru_cache(_CACHED_WORDS)(self._look_up)
        self.is_plainly_foreign = lru_cache(_CACHED_WORDS)(self._is_plainly_foreign)

    def _look_up(self, word: str) -> int:
        """Returns a bit for each language that the word speaks for. Chat spellings and drugs speak for none."""
        if word in self._short_forms or self._lexicon.has(word, DRUG):
            return 0
        checksum = _checksum(without_accents(word))
        at = bisect_left(self._checksums, checksum)
        return self._bits[at] if at < len(self._checksums) and self._checksums[at] == checksum else 0

    def _is_plainly_foreign(self, word: str) -> bool:
        """Returns whether a word speaks for a language, and is no English word, name or known misspelling."""
        if len(word) < 3 or self._lexicon.has(word, LISTED) or word in tables.misspellings():
            return False
        return bool(self.languages_of(word))

    def votes(self, words: Iterable[str]) -> Counter[str]:
        """Counts the words that speak for each language. Of languages that tie, the most written comes first."""
        found = [bits for word in words if (bits := self.languages_of(word))]
        return Counter({code: sum(bits >> bit & 1 for bits in found) for bit, code in enumerate(self.codes)})
