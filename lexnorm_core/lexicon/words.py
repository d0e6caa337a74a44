"""What is known about words before any post arrives."""

import sys
from collections.abc import Iterable
from functools import cached_property, lru_cache
from itertools import compress, repeat

import numpy as np
from rapidfuzz.distance import OSA
from rapidfuzz.process import cdist

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.index import DeletionIndex
from lexnorm_core.lexicon.ngrams import UNKNOWN, Ngrams
from lexnorm_core.lexicon.typos import TypoModel
from lexnorm_core.storage import Array, Arrays, unpack_words

if sys.version_info < (3, 14):
    from doublemetaphone import doublemetaphone
else:  # The compiled package has no wheel there. This one codes about one word in a hundred differently.
    from metaphone import doublemetaphone

ENGLISH = 1
PROPER = 2  # in the dictionary only with a capital
DRUG = 4
MEDICAL = 8
INFORMAL = 16  # slang, abbreviations, acronyms and British spellings
TRUSTED = 32  # not a misspelling
TARGET = 64  # may be offered as a correction
EVERYDAY = 128  # common in every community
RARE = 256  # only in the unabridged dictionary, or in the longer name of a substance
LISTED = ENGLISH | PROPER | DRUG | MEDICAL | INFORMAL | RARE
# Medical lists also hold the ordinary words of long names. Those are more frequent than this in general text.
_TERM_ZIPF = 3.9
_FEW = 100
_RECENT_WORDS = 1000


@lru_cache(20_000)
def sound(word: str) -> str:
    code: str = doublemetaphone(word)[0]
    return code


def flagged(flags: Array, wanted: int) -> Array:
    """For each word, whether it has any of the wanted flags."""
    chosen: Array = (flags & wanted).astype(bool)
    return chosen


def letter_set(word: str) -> np.uint32:
    """A bit for each letter that the word holds."""
    return np.uint32(sum(1 << code % 32 for code in set(word.encode()) if code >= ord("a")))


def letter_sets(words: list[str]) -> Array:
    """`letter_set` for many ASCII words at once. Only their first 32 letters count."""
    codes = np.array(words, "S32").view(np.uint8).reshape(-1, 32)
    sets: Array = np.bitwise_or.reduce(np.where(codes >= ord("a"), np.uint32(1) << codes % 32, 0), axis=1)
    return sets.astype(np.uint32)


class Lexicon:
    """Every word has an id, which indexes the arrays. Id 0 stands for any word that is not here."""

    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        self.words = unpack_words(arrays["words"])
        self.ids = dict(zip(self.words, range(len(self.words)), strict=True))
        self.ngrams = Ngrams(arrays)
        self.typos = TypoModel(arrays)
        self.flags = arrays["flags"].data
        # Background posts that hold the word, those of them that are edited prose, and its general Zipf frequency.
        self.posts, self.edited, self.zipf = arrays["posts"].data, arrays["edited"].data, arrays["zipf"].data
        # `posts`, with an estimate from the other sources for words too rare to be seen.
        self.weight = arrays["weight"].data
        self._word_array = np.array(self.words, object)
        # The user's own words have indexes of their own.
        owners = ("", "added_") if "added_sound_keys" in arrays else ("",)
        self._indexes = [
            (DeletionIndex(arrays, f"{one}spelling_"), DeletionIndex(arrays, f"{one}sound_")) for one in owners
        ]
        # The guards ask again about a word that has just been corrected.
        self.near = lru_cache(_RECENT_WORDS)(self._find_near)
        self._obscure_drugs = DeletionIndex(arrays, "obscure_")

    def flags_of(self, word: str) -> int:
        return self.flags[self.ids.get(word, UNKNOWN)]

    def has(self, word: str, flags: int) -> bool:
        """Whether the word has any of the flags."""
        return bool(self.flags[self.ids.get(word, UNKNOWN)] & flags)

    def weight_of(self, word: str) -> float:
        return self.weight[self.ids.get(word, UNKNOWN)]

    def zipf_of(self, word: str) -> float:
        return self.zipf[self.ids.get(word, UNKNOWN)]

    def ngram_ids(self, tokens: Iterable[str]) -> list[int]:
        size = self.ngrams.size
        return [at if at < size else UNKNOWN for at in map(self.ids.get, tokens, repeat(UNKNOWN))]

    def pull(self, first: str, second: str) -> float:
        """How much likelier `second` is after `first` than anywhere, in nats. It is 0 at most for an unseen pair."""
        one, other = self.ngram_ids((first, second))
        follows, seen_at = self.ngrams.bigram(one, other)
        lead: float = follows - self.ngrams.unigram[other]
        return lead if other != UNKNOWN and seen_at >= 0 else min(lead, 0.0)

    def having(self, flag: int) -> frozenset[str]:
        return frozenset(compress(self.words, (self.arrays["flags"] & flag).tolist()))

    @cached_property
    def everyday(self) -> frozenset[str]:
        return self.having(EVERYDAY)

    @cached_property
    def trusted(self) -> frozenset[str]:
        return self.having(TRUSTED)

    @cached_property
    def familiar(self) -> frozenset[str]:
        """Words that the counts cannot turn into new corrections: they are settled, as right or as wrong."""
        settled = (self.arrays["posts"] > 0) | flagged(self.arrays["flags"], INFORMAL)
        return frozenset(compress(self.words, settled.tolist()))

    @cached_property
    def uncommon_weight(self) -> float:
        """The weights of all words that are not everyday ones, added up."""
        uncommon = ~flagged(self.arrays["flags"], EVERYDAY) & (self.arrays["posts"] > 0)
        return float(self.arrays["weight"][uncommon].sum())

    def is_drug(self, word: str) -> bool:
        return bool(self.flags_of(word.removesuffix("'s")) & DRUG)

    def is_medical_term(self, word: str) -> bool:
        at = self.ids.get(word, UNKNOWN)
        if self.flags[at] & (MEDICAL | DRUG):
            return bool(self.zipf[at] < _TERM_ZIPF)
        return bool(self.edited[at] >= 10 and self.zipf[at] < _TERM_ZIPF - 0.5)

    def is_clinical(self, word: str) -> bool:
        return word in tables.word_list("symptoms") or self.is_medical_term(word)

    def is_weighty(self, word: str) -> bool:
        """Whether it is a clinical word, a person or a name."""
        return self.flags_of(word) & (PROPER | ENGLISH) == PROPER or self.is_clinical(word)

    def substance_of(self, word: str) -> int:
        """A number for each substance, and 0 if no source gives the word one."""
        return int(self.arrays["substance"][self.ids.get(word, UNKNOWN)])

    def same_drug(self, one: str, other: str) -> bool:
        return self.substance_of(one) == self.substance_of(other) != 0

    def _find_near(self, word: str) -> tuple[Array, Array]:
        """The ids of the targets that look or sound like an ASCII word, and their edit distances. Ids may repeat."""
        code, runs = sound(word), []
        for spellings, sounds in self._indexes:
            runs += spellings.near(word, 2 if len(word) > 4 else 1) + sounds.near(code, int(len(code) > 3))
        if not runs:
            return np.empty(0, np.int32), np.empty(0, np.int32)
        ids = np.concatenate(runs)
        reach = min(5, (len(word) + 1) // 2) if len(word) > 3 else 2
        if len(ids) > _FEW:
            # Fetching a word costs more than comparing it, so those with too few letters in common go first.
            letters, own = self.arrays["letter_sets"][ids], letter_set(word)
            ids = ids[np.maximum(np.bitwise_count(letters & ~own), np.bitwise_count(own & ~letters)) <= min(reach, 3)]
        distances = cdist([word], self._word_array[ids].tolist(), scorer=OSA.distance, dtype=np.int32)[0]
        close = (distances <= reach) & (distances > 0)
        return ids[close], distances[close]

    def obscure_drugs_near(self, word: str) -> dict[str, int]:
        """Real drugs that are no targets, with their edit distances. All at one edit are found, and most at two."""
        names = {self.words[at] for run in self._obscure_drugs.near(word, 2) for at in run.tolist()}
        return {name: distance for name in names if 0 < (distance := OSA.distance(word, name)) <= 2}

    def within(self, word: str, distance: int) -> dict[str, int]:
        """As `near`, by name and up to `distance`."""
        ids, distances = self.near(word)
        close = distances <= distance
        return dict(zip(self._word_array[ids[close]].tolist(), distances[close].tolist(), strict=True))
