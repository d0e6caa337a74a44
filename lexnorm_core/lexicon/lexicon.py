"""Look-ups in the lexicon: a word's id, flags and frequency, and the words near it."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise, repeat
from math import exp, log
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import OSA
from rapidfuzz.process import cpdist

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.flags import (
    DRUG,
    ENGLISH,
    EVERYDAY,
    INFORMAL,
    LISTED,
    MEDICAL,
    PROPER,
    TARGET,
    TRUSTED,
    are_drugs_alone,
    flagged,
)
from lexnorm_core.lexicon.index import DeletionIndex
from lexnorm_core.lexicon.similar import SimilarWords
from lexnorm_core.lm.context_model import A_DRUG, A_NAME, A_TERM, A_WORD, UNLISTED
from lexnorm_core.lm.error_model import TypoModel
from lexnorm_core.lm.ngrams import UNKNOWN_ID, Ngrams
from lexnorm_core.lm.sounds import sound
from lexnorm_core.util.arrays import group_numbers, sorted_distinct
from lexnorm_core.util.memo import BatchMemo
from lexnorm_core.util.storage import Array, Arrays, unpack_words

# Medical lists also hold the ordinary words of long names. Those are more frequent than this in general text.
TERM_ZIPF = 3.9
# A short form that is more frequent than this in general text is mostly an ordinary word.
_ORDINARY_ZIPF = 5
# A listed drug has this weight if the background or general text has seen it at all.
_WEIGHT_IN_USE = 1.05
# The log probability of spelling a word by ear, and of each edit in doing so. Short words sound alike by chance.
_BY_EAR = -6.0
_EDIT_BY_EAR = -3.0
_MIN_LENGTH_BY_EAR = 5
# The log probability of a spelling that the table of those by ear lists, and of each further edit.
_LISTED_SPELLING = -8.0
_EDIT_FROM_LISTED = -4.5
#: From this many edits on, a listed spelling says nothing about a word.
FAR_BY_EAR = 3
# A word with more hits than this has close ones, so those that lack more than a few of its letters are dropped.
_MANY_HITS = 100
_MAX_MISSING_AMONG_MANY = 3
# By the length of a word, how many edits away its neighbours may be.
_REACH = np.array([2, 2, 2, 2, 2, 3, 3, 4, 4, 5])
# In a word or a sound of up to these lengths, the indexes are searched with one deletion fewer.
_SHORT_WORD = 4
_SHORT_SOUND = 3
# A word of no medical list is a term too, if this many texts of medical prose have it, and general text seldom does.
_MIN_EDITED_FOR_A_TERM = 10
_UNLISTED_TERM_ZIPF = 3.4
# A batch asks about the same words in several stages.
_RECENT_WORDS = 2000
# A set of letters is one number of this many bits.
_SET_BITS = 32
_LETTER_BITS = np.array([(code >= ord("a")) << code % _SET_BITS for code in range(128)], np.uint32)

#: The ids of the words near one word, and their edit distances.
Neighbours = tuple[Array, Array]


class Hits(NamedTuple):
    """Pairs of a word that was searched for and a target, sorted by the first."""

    #: The word's number in the search, and the target's id.
    numbers: Array
    ids: Array
    #: Their edit distance is at least this.
    min_distances: Array


def letter_sets(words: Sequence[str]) -> Array:
    """Returns a bit for each letter that an ASCII word holds. Only its first 32 letters count."""
    codes = np.array(words, "S32").view(np.uint8).reshape(-1, 32)
    sets: Array = np.bitwise_or.reduce(_LETTER_BITS[codes], axis=1)
    return sets


class Lexicon:
    """Every word has an id, which indexes the arrays. Id 0 stands for any word that is not here."""

    def __init__(self, arrays: Arrays, ids: dict[str, int] | None = None) -> None:
        """`ids` has the words in order, if the caller knows them. That saves reading them from `arrays`."""
        self.arrays = arrays
        self.words = list(ids) if ids else unpack_words(arrays["words"])
        self.ids = ids or dict(zip(self.words, range(len(self.words)), strict=True))
        self.ngrams = Ngrams(arrays)
        self.typos = TypoModel(arrays)
        self.medical_typos = TypoModel(arrays, "medical_")
        self.flags = arrays["flags"].data
        # Background posts that hold the word, those of them that are edited prose, and its general Zipf frequency.
        self.posts = arrays["posts"].data
        self.edited = arrays["edited"].data
        self.zipf = arrays["zipf"].data
        # `posts`, with an estimate from the other sources for words too rare to be seen.
        self.weight = arrays["weight"].data
        # The share of the background's uses, inside a sentence, that have a capital.
        self.capitalized = arrays["capitalized"].data
        # The letter models of names and terms, of drugs, and of all listed words.
        self.name_letters = arrays["letters"].data
        self.drug_letters = arrays["drug_letters"].data
        self.word_letters = arrays["word_letters"].data
        is_unlisted_term = (arrays["edited"] >= _MIN_EDITED_FOR_A_TERM) & (arrays["zipf"] < _UNLISTED_TERM_ZIPF)
        is_listed = flagged(arrays["flags"], MEDICAL | DRUG)
        self._is_term = np.where(is_listed, arrays["zipf"] < np.float64(TERM_ZIPF), is_unlisted_term).data
        self.word_array = np.array(self.words, object)
        # The user's own words have indexes of their own.
        owners = ("", "added_") if "added_sound_keys" in arrays else ("",)
        self._indexes = [
            (DeletionIndex(arrays, f"{one}spelling_"), DeletionIndex(arrays, f"{one}sound_")) for one in owners
        ]
        self._drug_indexes = [DeletionIndex(arrays, f"{one}drug_") for one in owners]
        self._neighbours = BatchMemo(self._search, _RECENT_WORDS)
        self._near_drugs = BatchMemo(self._find_near_drugs, _RECENT_WORDS)

    def flags_of(self, word: str) -> int:
        return self.flags[self.ids.get(word, UNKNOWN_ID)]

    def has(self, word: str, flags: int) -> bool:
        """Returns whether the word has any of the flags."""
        return bool(self.flags[self.ids.get(word, UNKNOWN_ID)] & flags)

    def weight_of(self, word: str) -> float:
        return self.weight[self.ids.get(word, UNKNOWN_ID)]

    def zipf_of(self, word: str) -> float:
        return self.zipf[self.ids.get(word, UNKNOWN_ID)]

    def ids_of(self, tokens: Iterable[str]) -> list[int]:
        return list(map(self.ids.get, tokens, repeat(UNKNOWN_ID)))

    def ngram_ids(self, tokens: Iterable[str]) -> list[int]:
        """Returns the ids, with `UNKNOWN_ID` for the words that the n-gram model lacks."""
        size = self.ngrams.size
        return [at if at < size else UNKNOWN_ID for at in map(self.ids.get, tokens, repeat(UNKNOWN_ID))]

    def log_frequency(self, ids: Array) -> Array:
        """Returns the words' log probabilities. For a word that the n-gram model lacks, it follows from the weight."""
        weights = self.arrays["weight"]
        nearest = np.minimum(ids, self.ngrams.size - 1)
        frequencies: Array = self.ngrams.unigram[nearest] + np.log(weights[ids] / weights[nearest])
        return frequencies

    def pmi(self, first: str, second: str) -> float:
        """Returns how much likelier `second` is after `first` than anywhere. For an unseen pair it is 0 at most."""
        one, other = self.ngram_ids((first, second))
        follows, is_seen = self.ngrams.bigram(one, other)
        lead: float = follows - self.ngrams.unigram.item(other)
        return lead if other != UNKNOWN_ID and is_seen else min(lead, 0.0)

    def bigram(self, first: str, second: str) -> tuple[float, bool]:
        """Returns log P(second | first), and whether the pair was seen."""
        return self.ngrams.bigram(*self.ngram_ids((first, second)))

    def having(self, flag: int) -> frozenset[str]:
        """Returns the words that have any of the flags."""
        return frozenset(self.word_array[flagged(self.arrays["flags"], flag)].tolist())

    @cached_property
    def everyday(self) -> frozenset[str]:
        return self.having(EVERYDAY)

    @cached_property
    def trusted(self) -> frozenset[str]:
        return self.having(TRUSTED)

    @cached_property
    def familiar(self) -> frozenset[str]:
        """The words that the counts cannot turn into new corrections: they are settled, as right or as wrong."""
        settled = (self.arrays["posts"] > 0) | flagged(self.arrays["flags"], INFORMAL)
        return frozenset(self.word_array[settled].tolist())

    @cached_property
    def short_forms(self) -> frozenset[str]:
        """The words that rules rewrite, but for those that are mostly ordinary words."""
        return frozenset(word for word in tables.short_forms() if self.zipf_of(word) <= _ORDINARY_ZIPF)

    @cached_property
    def drugs_in_use(self) -> frozenset[str]:
        """The drugs that people are seen to write, those in Lexnorm's own main list, and the user's."""
        seen = self.word_array[self._is_in_use() & flagged(self.arrays["flags"], DRUG)].tolist()
        return frozenset([*seen, *[name for name in tables.word_list("drugs") if self.has(name, TARGET)]])

    @cached_property
    def similar_drugs(self) -> SimilarWords:
        """The wide search among the drugs in use."""
        return SimilarWords(sorted(self.drugs_in_use))

    @cached_property
    def clinical_in_use(self) -> frozenset[str]:
        """The other clinical words that people are seen to write, and the user's own."""
        is_term = flagged(self.arrays["flags"], MEDICAL) & (self.arrays["zipf"] < TERM_ZIPF)
        terms = frozenset(self.word_array[self._is_in_use() & is_term].tolist())
        return (terms | tables.word_list("symptoms")) - self.drugs_in_use

    @cached_property
    def medical_in_use(self) -> frozenset[str]:
        return self.drugs_in_use | self.clinical_in_use

    @cached_property
    def joinable_pairs(self) -> dict[str, list[tuple[str, str]]]:
        """The pairs of right words that the background has less often than the one word that they spell.

        Each is listed under its rarer word. Pairs of everyday words are left out: the background knows enough of them.
        """
        pairs: dict[str, list[tuple[str, str]]] = {}
        for first, second in self.word_array[self.arrays["joinable_pairs"]].tolist():
            rarer = min(first, second, key=self.weight_of)
            if rarer not in self.everyday:
                pairs.setdefault(rarer, []).append((first, second))
        return pairs

    @cached_property
    def joinable_words(self) -> frozenset[str]:
        """The keys of `joinable_pairs`. Two sets are quicker to intersect than a set and a dictionary."""
        return frozenset(self.joinable_pairs)

    def _is_in_use(self) -> Array:
        in_use: Array = flagged(self.arrays["flags"], TARGET) & (self.arrays["weight"] >= _WEIGHT_IN_USE)
        return in_use

    @cached_property
    def uncommon_weight(self) -> float:
        """The weights of all words that are not everyday ones, added up."""
        uncommon = ~flagged(self.arrays["flags"], EVERYDAY) & (self.arrays["posts"] > 0)
        return float(self.arrays["weight"][uncommon].sum())

    def word_classes(self) -> Array:
        """Returns the context model's class for each id."""
        has = [flagged(self.arrays["flags"], flag) for flag in (ENGLISH, DRUG, PROPER, MEDICAL)]
        return np.select(has, [A_WORD + self.arrays["endings"].astype(int), A_DRUG, A_NAME, A_TERM], UNLISTED)

    def is_drug(self, word: str) -> bool:
        return bool(self.flags_of(word.removesuffix("'s")) & DRUG)

    def is_drug_alone(self, word: str) -> bool:
        """Returns whether a word is a drug, and no English word."""
        return bool(are_drugs_alone(self.flags_of(word)))

    def is_medical_term(self, word: str) -> bool:
        return bool(self._is_term[self.ids.get(word, UNKNOWN_ID)])

    def typos_of(self, meant: str) -> TypoModel:
        """Returns the error model for a word. One that no list holds was taught by the counts, as new drugs are."""
        at = self.ids.get(meant, UNKNOWN_ID)
        return self.medical_typos if self._is_term[at] or not self.flags[at] & LISTED else self.typos

    def typo_score(self, meant: str, typed: str) -> float:
        """Returns log P(typed | meant). People also spell by ear, in ways that the error model has not seen."""
        score = self.typos_of(meant).score(meant, typed)
        if len(typed) < _MIN_LENGTH_BY_EAR:
            return score
        if sound(typed) == sound(meant):
            score = log(exp(score) + exp(_BY_EAR + _EDIT_BY_EAR * OSA.distance(typed, meant)))
        if (edits := self.edits_by_ear(meant, typed)) < FAR_BY_EAR:
            score = max(score, _LISTED_SPELLING + _EDIT_FROM_LISTED * edits)
        return score

    @cached_property
    def spellings_by_ear(self) -> dict[str, list[str]]:
        return {meant: listed for meant, listed in tables.spellings_by_ear().items() if self.has(meant, TARGET)}

    def edits_by_ear(self, meant: str, typed: str) -> int:
        """Returns how far a word is from the nearest listed way to spell `meant` by ear, up to `FAR_BY_EAR`."""
        if meant not in self.spellings_by_ear:
            return FAR_BY_EAR
        return min(FAR_BY_EAR, *[OSA.distance(typed, spelling) for spelling in self.spellings_by_ear[meant]])

    def is_clinical(self, word: str) -> bool:
        return word in tables.word_list("symptoms") or self.is_medical_term(word)

    def is_sensitive(self, word: str) -> bool:
        """Returns whether a word is a clinical word, a person or a name."""
        return self.flags_of(word) & (PROPER | ENGLISH) == PROPER or self.is_clinical(word)

    def substance_of(self, word: str) -> int:
        """Returns a number for each substance, and 0 if no source gives the word one."""
        return int(self.arrays["substance"][self.ids.get(word, UNKNOWN_ID)])

    def same_drug(self, one: str, other: str) -> bool:
        return self.substance_of(one) == self.substance_of(other) != 0

    def confusions_of(self, typed: int) -> list[tuple[int, float]]:
        """Returns the ids of the real words that one may stand for, each with log P(typed | meant)."""
        run = slice(*self.arrays["confusion_starts"][typed : typed + 2])
        return list(zip(*(self.arrays[f"confusion_{name}"][run].tolist() for name in ("meant", "scores")), strict=True))

    def medical_confusions(self) -> list[tuple[str, str]]:
        """Returns the pairs of a real word and a drug or medical term that it may stand for."""
        meant = self.arrays["confusion_meant"]
        typed = group_numbers(np.diff(self.arrays["confusion_starts"]))
        flags = self.arrays["flags"][meant]
        is_medical = flagged(flags, DRUG | MEDICAL) & ~flagged(flags, EVERYDAY)
        return list(zip(self.word_array[typed[is_medical]], self.word_array[meant[is_medical]], strict=True))

    def neighbours(self, words: Sequence[str]) -> list[Neighbours]:
        """Returns the targets that look or sound like each ASCII word. Many words at once cost less for each."""
        return self._neighbours.of(words)

    def with_neighbours(self, words: Sequence[str]) -> Iterator[str]:
        """Yields the words, and searches ahead, so that asking for each one's neighbours is quick."""
        for start in range(0, len(words), _RECENT_WORDS // 4):
            some = words[start : start + _RECENT_WORDS // 4]
            self.neighbours(some)
            yield from some

    def within(self, word: str, distance: int) -> dict[str, int]:
        """Returns a word's neighbours up to `distance`, by name."""
        ((ids, distances),) = self.neighbours([word])
        close = distances <= distance
        return dict(zip(self.word_array[ids[close]].tolist(), distances[close].tolist(), strict=True))

    def drugs_one_edit_from(self, words: Sequence[str]) -> list[list[str]]:
        """Returns the listed drugs that are one edit from each word, whether or not they may be corrections."""
        return self._near_drugs.of(words)

    def _find_near_drugs(self, words: list[str]) -> list[list[str]]:
        found: list[set[str]] = [set() for _ in words]
        for index in self._drug_indexes:
            numbers, ids = index.search(words, [1] * len(words))
            for number, name in zip(numbers.tolist(), self.word_array[ids].tolist(), strict=True):
                if OSA.distance(words[number], name) == 1 and self.is_drug(name):
                    found[number].add(name)
        return list(map(sorted, found))

    def hits(self, words: Sequence[str]) -> Hits:
        """Returns the targets that may look or sound like each ASCII word, by the indexes alone."""
        codes = list(map(sound, words))
        found = []
        for spellings, sounds in self._indexes:
            found.append(spellings.search(words, [2 if len(word) > _SHORT_WORD else 1 for word in words]))
            found.append(sounds.search(codes, [int(len(code) > _SHORT_SOUND) for code in codes]))
        numbers, ids = map(np.concatenate, zip(*found, strict=True))
        lengths = np.array(list(map(len, words)))
        reach = _REACH.take(lengths, mode="clip")
        has_many = np.bincount(numbers, minlength=len(words)) > _MANY_HITS
        max_missing = np.where(has_many, np.minimum(reach, _MAX_MISSING_AMONG_MANY), _SET_BITS)
        numbers, ids = np.divmod(sorted_distinct(numbers * len(self.words) + ids), len(self.words))

        # Fetching a word costs more than comparing it, so those with too few letters in common go first.
        letters = self.arrays["letter_sets"][ids]
        own = letter_sets(words)[numbers]
        missing = np.maximum(np.bitwise_count(letters & ~own), np.bitwise_count(own & ~letters))
        least = np.maximum(missing, abs(self.arrays["lengths"][ids] - lengths[numbers]))
        kept = ((missing <= max_missing[numbers]) & (least <= reach[numbers])).nonzero()[0]
        return Hits(numbers[kept], ids[kept], least[kept])

    def distances(self, words: Sequence[str], numbers: Array, ids: Array) -> Array:
        """Returns the edit distance of each hit. It is 0 for one that is too far away to be a neighbour."""
        typed = np.array(words, object)[numbers].tolist()
        distances = cpdist(typed, self.word_array[ids].tolist(), scorer=OSA.distance, dtype=np.int32)
        close: Array = distances * (distances <= _REACH.take(list(map(len, words)), mode="clip")[numbers])
        return close

    def _search(self, words: list[str]) -> list[Neighbours]:
        numbers, ids, _ = self.hits(words)
        distances = self.distances(words, numbers, ids)
        close = distances.nonzero()[0]
        ids = ids[close]
        distances = distances[close]
        bounds = numbers[close].searchsorted(np.arange(len(words) + 1)).tolist()
        return [(ids[start:end], distances[start:end]) for start, end in pairwise(bounds)]
