"""Tells English from other languages, by their frequent words. Misspelled English must not be taken for one."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import lru_cache
from zlib import crc32

import numpy as np

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.words import DRUG, LISTED, PROPER, RARE, Lexicon
from lexnorm_core.storage import Arrays, pack_words, unpack_words
from lexnorm_core.text.document import Document
from lexnorm_core.text.language import ENGLISH, UNDETERMINED, code_of_tag, language_of_script, without_accents

# A word speaks for a language when it is this much more frequent there, in powers of ten.
_LEAD = 1.0
_CACHED_WORDS = 10_000
# A post with this share of everyday words is English at a glance.
_PLAINLY_ENGLISH = 0.7
# A post of this many words, of which a smaller share is known, is in a language that has no list here.
_ENOUGH_WORDS, _LEAST_KNOWN = 6, 0.2
_FEW_WORDS = 3
_SHARED_SCRIPTS = {"ru": ("ru", "uk", "bg", "mk"), "ar": ("ar", "fa", "ur")}


def build_foreign_words(foreign: Mapping[str, Mapping[str, float]], english: Mapping[str, float]) -> Arrays:
    """For each word that is far more frequent in other languages than in English, a bit for each of them.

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
        self._checksums, self._bits = lexicon.arrays["foreign_checksums"].data, lexicon.arrays["foreign_bits"].data
        self._short_forms = tables.short_forms()
        self.codes = unpack_words(lexicon.arrays["languages"])
        self.languages_of = lru_cache(_CACHED_WORDS)(self._look_up)
        self.is_plainly_foreign = lru_cache(_CACHED_WORDS)(self._is_plainly_foreign)

    def _look_up(self, word: str) -> int:
        """A bit for each language that the word speaks for. Chat spellings and drugs speak for none."""
        if word in self._short_forms or self._lexicon.has(word, DRUG):
            return 0
        checksum = _checksum(without_accents(word))
        at = bisect_left(self._checksums, checksum)
        return self._bits[at] if at < len(self._checksums) and self._checksums[at] == checksum else 0

    def _is_plainly_foreign(self, word: str) -> bool:
        """Whether it is also no English word, name or known misspelling."""
        if len(word) < 3 or self._lexicon.has(word, LISTED) or word in tables.misspellings():
            return False
        return bool(self.languages_of(word))

    def votes(self, words: Iterable[str]) -> Counter[str]:
        """Languages that tie are in the order of how much they are written."""
        found = [bits for word in words if (bits := self.languages_of(word))]
        return Counter({code: sum(bits >> bit & 1 for bits in found) for bit, code in enumerate(self.codes)})


class LanguageDetector:
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self.foreign = ForeignWords(lexicon)

    def detect(self, document: Document, tag: str | None = None) -> str:
        """An ISO 639 code. A post with too little to go on is as its platform's `tag` says, or else English."""
        tagged, vocabulary = code_of_tag(tag) or ENGLISH, document.vocabulary
        if tagged == ENGLISH and 5 * len(document.notable) <= len(vocabulary):
            return ENGLISH
        everyday = vocabulary & self._lexicon.everyday
        if tagged == ENGLISH and len(everyday) > _PLAINLY_ENGLISH * len(vocabulary):
            return ENGLISH
        words = [word for word in vocabulary if word.isalpha() and len(word) > 1]
        for_english = sum(len(word) > 2 and not self.foreign.languages_of(word) for word in everyday)
        # Some platforms tag a post with the language of the writer's app.
        if tagged != ENGLISH and for_english < max(2, len(words) / 3):
            return tagged
        if not document.is_ascii and (by_script := language_of_script(document.prose)):
            return max(_SHARED_SCRIPTS.get(by_script, [by_script]), key=self.foreign.votes(words).__getitem__)
        return self._by_words(words, for_english)

    def _by_words(self, words: list[str], for_english: int) -> str:
        needed = max(2, for_english + 1, len(words) / 3)
        foreign = [word for word in words if self.foreign.languages_of(word)]
        if len(foreign) >= needed and any(map(self.foreign.is_plainly_foreign, foreign)):
            ((code, votes),) = self.foreign.votes(foreign).most_common(1)
            if votes >= needed:
                return code
        if 1 < len(words) <= _FEW_WORDS and not any(map(self._is_known, words)):
            # The lists lack most medical words, so one plain word must do: "tomo metformina".
            plain = [word for word in foreign if len(word) > 3 and self.foreign.is_plainly_foreign(word)]
            if plain:
                return self.foreign.votes(plain).most_common(1)[0][0]
        if len(words) >= _ENOUGH_WORDS and sum(map(self._is_known, words)) < _LEAST_KNOWN * len(words):
            return UNDETERMINED
        return ENGLISH

    def _is_known(self, word: str) -> bool:
        """Names and very rare words are found in any language."""
        return len(word) > 2 and (self._lexicon.has(word, LISTED & ~(PROPER | RARE)) or word in tables.misspellings())
