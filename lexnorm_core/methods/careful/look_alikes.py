"""The words that a real word may have been typed for. The list is far wider than the default's confusions."""

from collections import defaultdict
from math import log
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import OSA, Indel
from rapidfuzz.process import cdist

from lexnorm_core.lexicon.flags import INFORMAL, TARGET
from lexnorm_core.lexicon.inflections import are_forms_of_one_word
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.lexicon.similar import SimilarWords
from lexnorm_core.lm.sounds import sound
from lexnorm_core.util.memo import BatchMemo
from lexnorm_core.util.storage import Array

# A rarer word is seldom what was meant, and the context model knows too little about it.
_MIN_WEIGHT = 8
_MIN_MEDICAL_WEIGHT = 3
_MAX_EDITS = 2
# Two edits turn a word of up to this length into almost any other, so it must keep its first letter.
_SHORT_WORD = 4
# A long word may be this alike to another and still be three edits from it, as "systems" is from "symptoms".
_MIN_SHARED_LETTERS = 0.66
_LONG_WORD = 6
# Spell checkers and slips of the mind swap words that no slip of the fingers would. So no look-alike scores below this.
_MIN_TYPO_SCORE = -13.0
# People reach for a clinical word that they only half know, and so miss it more often.
_MIN_CLINICAL_TYPO_SCORE = -10.5
# With lower odds than these before the context is read, in nats, no context could make up for it.
_MIN_PRIOR_ODDS = -17.0
# This bounds the work on one word.
_MAX_LOOK_ALIKES = 24
_CACHED_WORDS = 30_000


class LookAlikes(NamedTuple):
    """Each array has an entry for each look-alike of one word."""

    ids: Array
    #: log P(typed | look-alike).
    typo_scores: Array
    #: Its log odds against the word as typed, before the context is read.
    prior_odds: Array


class LookAlikeFinder:
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._meant = [word for word in lexicon.words[: lexicon.ngrams.size] if self._may_be_meant(word)]
        self._similar = SimilarWords(self._meant)
        self._by_sound: defaultdict[str, list[str]] = defaultdict(list)
        for word in self._meant:
            self._by_sound[sound(word)].append(word)
        #: Takes the ids of the words as typed. Many at once cost less for each.
        self.of = BatchMemo(self._find_all, _CACHED_WORDS).of

    def _may_be_meant(self, word: str) -> bool:
        lexicon = self._lexicon
        # A rule would go on to expand a short form, and "me" must not end as "medication".
        if lexicon.flags_of(word) & (TARGET | INFORMAL) != TARGET:
            return False
        is_medical = lexicon.is_clinical(word) or lexicon.is_drug_alone(word)
        return lexicon.weight_of(word) >= (_MIN_MEDICAL_WEIGHT if is_medical else _MIN_WEIGHT)

    def _find_all(self, typed_ids: list[int]) -> list[LookAlikes]:
        words = self._lexicon.word_array[typed_ids].tolist()
        distances = cdist(words, self._meant, scorer=OSA.distance, score_cutoff=_MAX_EDITS, dtype=np.uint8)
        similar = self._similar.find_all([word for word in words if len(word) >= _LONG_WORD])
        return [
            self._likeliest(word, self._alike(word, of_word, similar.get(word, [])))
            for word, of_word in zip(words, distances, strict=True)
        ]

    def _likeliest(self, typed: str, alike: set[str]) -> LookAlikes:
        lexicon = self._lexicon
        typed_id = lexicon.ids[typed]
        scores = {
            lexicon.ids[meant]: max(lexicon.typo_score(meant, typed), self._min_typo_score(meant))
            for meant in alike
            if not are_forms_of_one_word(typed, meant)
        }
        for meant_id, score in lexicon.confusions_of(typed_id):
            scores[meant_id] = max(score, scores.get(meant_id, score))
        odds = {at: score + log(lexicon.weight[at] / lexicon.weight[typed_id]) for at, score in scores.items()}
        likeliest = sorted(odds, key=lambda at: (-odds[at], at))[:_MAX_LOOK_ALIKES]
        ids = np.array([at for at in likeliest if odds[at] > _MIN_PRIOR_ODDS], np.intp)
        typo_scores = np.array([scores[at] for at in ids.tolist()])
        frequency_ratios = lexicon.log_frequency(ids) - lexicon.log_frequency(np.array([typed_id]))
        return LookAlikes(ids, typo_scores, typo_scores + frequency_ratios)

    def _min_typo_score(self, meant: str) -> float:
        return _MIN_CLINICAL_TYPO_SCORE if meant in self._lexicon.clinical_in_use else _MIN_TYPO_SCORE

    def _alike(self, typed: str, distances: Array, similar: list[str]) -> set[str]:
        """`distances` has one for each word that may be meant, and `similar` is the result of the wide search."""
        alike = {self._meant[at] for at in np.flatnonzero(distances == 1).tolist()}
        two_away = [self._meant[at] for at in np.flatnonzero(distances == _MAX_EDITS).tolist()]
        if len(typed) > _SHORT_WORD:
            alike.update(two_away)
        elif len(typed) > 1:
            alike.update(word for word in two_away if word[0] == typed[0])
        if len(typed) > 2:
            alike.update(word for word in self._by_sound[sound(typed)] if OSA.distance(typed, word) <= len(typed) // 2)
        alike.update(word for word in similar if Indel.normalized_similarity(typed, word) >= _MIN_SHARED_LETTERS)
        return alike - {typed}
