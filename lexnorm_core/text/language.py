"""Tells English posts from others. Misspelled English must not be taken for another language."""

import re
from collections import Counter
from functools import cached_property

import numpy as np

from lexnorm_core.storage import Arrays, pack_words, unpack_words
from lexnorm_core.text.document import Document

ENGLISH, UNDETERMINED = "en", "und"

_find_letters = re.compile(r"[^\W\d_]+").findall
_find_other_scripts = re.compile(r"[^\W\d_\u0000-\u024f\u1e00-\u1eff]").findall
# A word speaks for a language when it is this much more frequent there, in powers of ten.
_LEAD = 1.0


def build_language_hints(foreign: dict[str, dict[str, float]], english: dict[str, float]) -> Arrays:
    """For each word that is far more frequent in other languages than in English, a bit for each of them."""
    hints: Counter[str] = Counter()
    for bit, frequencies in enumerate(foreign.values()):
        hints.update({word: 1 << bit for word, zipf in frequencies.items() if zipf - english.get(word, 0) >= _LEAD})
    words = [word for word in hints if word.isalpha() and len(word) > 1]
    return {
        "languages": pack_words(foreign),
        "foreign_words": pack_words(words),
        "foreign_bits": np.array([hints[word] for word in words], np.uint32),
    }


class LanguageDetector:
    def __init__(self, arrays: Arrays, everyday: frozenset[str]) -> None:
        self._arrays = arrays
        self._everyday = everyday
        self._languages = unpack_words(arrays["languages"])

    @cached_property
    def hints(self) -> dict[str, int]:
        words = unpack_words(self._arrays["foreign_words"])
        return dict(zip(words, self._arrays["foreign_bits"].tolist(), strict=True))

    def detect(self, document: Document) -> str:
        """An ISO 639 code. A post with too little to go on counts as English."""
        if 5 * len(document.notable) <= len(document.vocabulary):
            return ENGLISH
        everyday = document.vocabulary & self._everyday
        if len(everyday) > 0.7 * len(document.vocabulary):
            return ENGLISH
        letters = " ".join(_find_letters(document.prose))
        if 2 * len(_find_other_scripts(letters)) > len(letters) - letters.count(" "):
            return _by_letter_runs(letters) or UNDETERMINED

        # Letter statistics fail on short posts, so frequent words vote first.
        words = [word for word in document.vocabulary if word.isalpha() and len(word) > 1]
        hints = [self.hints[word] for word in words if word in self.hints]
        for_english = sum(len(word) > 2 and word not in self.hints for word in everyday)
        needed = max(2, for_english + 1, len(words) / 3)
        if len(hints) >= needed:
            votes = {code: sum(bits >> bit & 1 for bits in hints) for bit, code in enumerate(self._languages)}
            if max(votes.values()) >= needed:
                return _by_letter_runs(letters) or max(votes, key=votes.__getitem__)
        if len(words) >= 5 and 3 * for_english < len(words):
            return _by_letter_runs(letters) or ENGLISH
        return ENGLISH


def _by_letter_runs(letters: str) -> str | None:
    """The language that CLD2 is sure of, unless that is English."""
    import pycld2

    try:
        reliable, _, ((_, code, share, _), *_) = pycld2.detect(letters, isPlainText=True)
    except pycld2.error:
        return None
    return str(code) if reliable and share > 50 and code not in (ENGLISH, "un", "sco") else None
