"""The words that an unknown one may stand for: from the lexicon's index, from the counts', and by splitting."""

from functools import lru_cache
from math import exp, log
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import OSA

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.words import ENGLISH, TARGET, TRUSTED, sound
from lexnorm_core.ranking.method import Knowledge
from lexnorm_core.text.casing import folded, inner_capital

_SHORTLIST, _KEPT = 10, 5
_ROUGHLY_BEHIND = 7.0
# A candidate is kept while it is within this many nats of the best, and of the word being right as typed.
# The longer a word, the less likely that it is near another by chance.
_BEHIND_BEST, _BEHIND_TYPED, _BEHIND_FOR_A_LETTER = 7.0, 7.0, 1.3
_MISSED_SPACE = log(1e-4)
_FEWEST_POSTS_LEARNED = 5
_CACHED_WORDS = 20_000
# A learned word is a candidate within this many edits, and if it is this many times as frequent as the typed one.
_LEARNED_REACH, _LEARNED_LEAD = 3, 2
# The parts of a split. The shorter one is, the more common it must be.
_TWO_LETTER_ZIPF, _THREE_LETTER_WEIGHT, _LONGER_WEIGHT = 5.5, 200, 20
# The rough score that picks the shortlist, in nats. People seldom get the first letter wrong.
_COST_OF_AN_EDIT, _SAME_FIRST_LETTER = 3.5, 2
# Beside a word rarer than this only one edit counts as a slip, and beside others any with a typo score above this.
_RARE_WEIGHT, _USUAL_SLIP = 5, -12
# Past this length, a word two edits from a more frequent one is taken for a slip too.
_SHORT_WORD = 7


class Option(NamedTuple):
    words: str
    distance: int
    #: log P(typed | words).
    typo_score: float
    #: Background posts that hold the words.
    weight: float


class CandidateFinder:
    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge = knowledge
        self._lexicon = knowledge.lexicon
        self._log_weights = np.log(self._lexicon.arrays["weight"])
        self._first_letters = self._lexicon.arrays["first_letters"]
        self.listed = lru_cache(_CACHED_WORDS)(self._find_listed)

    def learned(self, word: str) -> list[Option]:
        """Options among the words that the counts have taught."""
        near = self._knowledge.counts.index.near(word)
        if not near:
            return []
        frequency = self._knowledge.frequency
        reach = min(_LEARNED_REACH, len(word) // 3)
        fewest = _LEARNED_LEAD * frequency(word)
        found = [(OSA.distance(word, term), term) for term in near if frequency(term) > fewest]
        return [
            Option(term, distance, self._lexicon.typos.score(term, word), self._lexicon.weight_of(term))
            for distance, term in sorted(found)[:_KEPT]
            if distance <= reach and self._is_learned(term)
        ]

    def _is_learned(self, term: str) -> bool:
        return self._knowledge.counts.total[term] >= _FEWEST_POSTS_LEARNED and not self.is_misspelling(term)

    def is_misspelling(self, term: str) -> bool:
        """Whether a word, however often it is written, is a likely slip for a listed or a more frequent one."""
        counts = self._knowledge.counts
        if self._lexicon.flags_of(term) & TRUSTED:
            return False
        return any(_is_slip(term, option) for option in self.listed(term)) or any(
            counts.total[other] > counts.total[term] and OSA.distance(term, other) <= 1 + (len(term) > _SHORT_WORD)
            for other in counts.index.near(term)
        )

    def splits(self, word: str) -> list[Option]:
        familiar = self._lexicon.familiar
        pairs = [(word[:cut], word[cut:]) for cut in range(1, len(word)) if word[:cut] in familiar]
        return [self._split(*pair) for pair in pairs if pair[1] in familiar and all(map(self._is_part, pair))]

    def at_capital(self, written: str) -> list[Option]:
        """Two words that were glued where the second has its capital. Any two known words will do."""
        cut, word = inner_capital(written), folded(written)
        parts = word[:cut], word[cut:]
        return [self._split(*parts)] if cut and self._lexicon.trusted.issuperset(parts) else []

    def _split(self, first: str, second: str) -> Option:
        lexicon = self._lexicon
        follows, _ = lexicon.ngrams.bigram(*lexicon.ngram_ids((first, second)))
        return Option(f"{first} {second}", 1, _MISSED_SPACE, lexicon.weight_of(first) * exp(follows))

    def _is_part(self, word: str) -> bool:
        lexicon = self._lexicon
        if len(word) == 1:
            return word in ("a", "i")
        if len(word) == 2:
            return lexicon.has(word, ENGLISH) and lexicon.zipf_of(word) > _TWO_LETTER_ZIPF
        least_weight = _THREE_LETTER_WEIGHT if len(word) == 3 else _LONGER_WEIGHT
        return lexicon.has(word, TRUSTED) and lexicon.weight_of(word) >= least_weight

    def _find_listed(self, word: str) -> tuple[Option, ...]:
        lexicon = self._lexicon
        stem, ending = (word[:-2], "'s") if word.endswith("'s") else (word, "")
        options = {option.words: option for option in self._respellings(word) + self.splits(word)}
        for option in self._respellings(stem) if ending and len(stem) > 2 else ():
            if not option.words.endswith("s") and "'" not in option.words:
                options.setdefault(option.words + ending, option._replace(words=option.words + ending))
        # Two spellings of one word would share its confidence. The closer one stays.
        for british, american in [(one, tables.british_spellings().get(one, "")) for one in options]:
            if american in options and british in options:
                del options[american if options[british].distance < options[american].distance else british]

        scored = sorted(((option.typo_score + log(option.weight), option) for option in options.values()), reverse=True)
        as_typed = log(lexicon.weight_of(word)) - _BEHIND_TYPED - _BEHIND_FOR_A_LETTER * len(word)
        floor = max(scored[0][0] - _BEHIND_BEST, as_typed) if scored else 0
        kept = [option for score, option in scored[:_KEPT] if score >= floor]
        if (meant := tables.misspellings().get(word)) and all(option.words != meant for option in kept):
            kept.append(options.get(meant) or self._option(word, meant))
        return tuple(kept)

    def _respellings(self, word: str) -> list[Option]:
        lexicon = self._lexicon
        ids, distances = lexicon.near(word)
        if not len(ids):
            return []
        starts_alike = self._first_letters[ids] == ord(word[0])
        rough = self._log_weights[ids] - _COST_OF_AN_EDIT * distances + _SAME_FIRST_LETTER * starts_alike
        order = (-rough).argsort(kind="stable")[: 8 * _SHORTLIST]
        likely = order[rough[order] > rough[order[0]] - _ROUGHLY_BEHIND]
        shortlist = [at for at in dict.fromkeys(ids[likely].tolist()) if lexicon.flags[at] & TARGET][:_SHORTLIST]
        return [self._option(word, lexicon.words[at]) for at in shortlist]

    def _option(self, word: str, meant: str) -> Option:
        score = self._lexicon.typos.score(meant, word)
        return Option(meant, OSA.distance(word, meant), score, self._lexicon.weight_of(meant))


def _is_slip(term: str, option: Option) -> bool:
    if option.weight < _RARE_WEIGHT:
        return option.distance == 1 and " " not in option.words
    sounds_alike = option.distance == 2 and sound(term) == sound(option.words)
    return option.distance == 1 or option.typo_score > _USUAL_SLIP or sounds_alike
