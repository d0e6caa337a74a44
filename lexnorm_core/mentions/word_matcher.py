"""Says which watched names one word may stand for, with no regard to its context."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import product
from math import exp, log

from rapidfuzz.distance import OSA, Indel

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.flags import DRUG, ENGLISH, LISTED, RARE, TRUSTED
from lexnorm_core.lexicon.similar import SimilarWords, similarity
from lexnorm_core.mentions.watch_list import plain_word
from lexnorm_core.methods.default.candidates import CandidateFinder
from lexnorm_core.policy.thresholds import SEEN_WEIGHT
from lexnorm_core.resources import Resources
from lexnorm_core.text.letters import STAND_INS
from lexnorm_core.text.tokenizer import MAX_WORD_LENGTH
from lexnorm_core.util.memo import Memo

#: For each name, the confidence that a word stands for it.
Matches = dict[str, float]

#: The confidence in a name that is whole, but is glued, split or disguised.
INTACT = 0.95
#: The same, where ordinary words spell it: "concert a" and "#lyricalgenius".
BY_CHANCE = 0.3
MIN_CONFIDENCE = 0.15
#: A shorter name is found inside other words, and a letter away from them, too often by chance.
MIN_LENGTH = 5
_LONG_NAME = 7
_MIN_SIMILARITY = 0.7
# A watched name is taken to be in this many background posts at least, since the user's posts are about it.
_MIN_WEIGHT = 100
# The score, in nats, of a word being right as typed. A long one is seldom near a name by chance.
_AS_TYPED = -2.5
_FOR_A_LETTER = -1.4
# The score of writing only a name's beginning, and what likeness as a whole adds to that of a slip.
_CLIPPED = -7.0
_FOR_LIKENESS = 60.0
_USUAL_LIKENESS = 0.76
_MAX_STAND_INS = 3
_CACHED_WORDS = 50_000
_AHEAD = 10_000
_DOSE = r"\d+(?:mg|mcg|ug|ml|iu|g|x)?"
drop_dose = re.compile(rf"^{_DOSE}|{_DOSE}$").sub


class WordMatcher:
    def __init__(self, names: Collection[str], resources: Resources) -> None:
        """`names` are single words, as `plain_word` gives them."""
        self._names = frozenset(names)
        self._lexicon = resources.lexicon
        self._finder = resources.shared(CandidateFinder)
        self._similar = SimilarWords(sorted(name for name in names if name.isascii() and len(name) >= MIN_LENGTH - 1))
        self._by_start: defaultdict[str, list[str]] = defaultdict(list)
        self._by_end: defaultdict[str, list[str]] = defaultdict(list)
        for name in sorted(name for name in names if len(name) >= MIN_LENGTH):
            self._by_start[name[:3]].append(name)
            self._by_end[name[-3:]].append(name)
        self.matches: Memo[str, Matches] = Memo(self._match, _CACHED_WORDS)
        self._ahead: dict[str, list[str]] = {}

    def search_ahead(self, words: Iterable[str]) -> None:
        """Finds the other candidates of the new words that are near a name. Many words at once cost less for each."""
        new = [word for word in words if word not in self.matches and word not in self._names]
        plain = [word for word in new if word.isalpha() and word.isascii() and len(word) <= MAX_WORD_LENGTH]
        self._ahead = self._names_near([word for word in plain[:_AHEAD] if not self._is_listed(word)])
        near_names = [word for word, names in self._ahead.items() if names]
        self._finder.listed(near_names)
        self._lexicon.drugs_one_edit_from(near_names)

    def _match(self, typed: str) -> Matches:
        word = plain_word(typed)
        if word in self._names:
            return {word: 1.0 if word == typed else INTACT}
        if len(word) > MAX_WORD_LENGTH or not word.isascii():
            return {}
        if "'" in word:
            return self.matches[word.partition("'")[0]]
        if self._is_listed(word):
            return self._other_spellings(word)
        if not word.isalpha():
            return self._with_digits(word)
        return self._misspelled(word) | self._glued(word)

    def _is_listed(self, word: str) -> bool:
        """The obscure lists do not count, since they hold misspellings too."""
        return self._lexicon.has(word, LISTED & ~RARE) and self._lexicon.has(word, TRUSTED)

    def _other_spellings(self, word: str) -> Matches:
        """A listed word is no name, unless it is the plural or another country's spelling of one."""
        lexicon = self._lexicon
        american = tables.british_spellings()
        if not lexicon.has(word, DRUG) and word not in american:
            return {}
        return {
            name: INTACT
            for name in self._by_start.get(word[:3], []) + self._by_end.get(word[-3:], [])
            if word == f"{name}s"
            or american.get(word) == name
            or (OSA.distance(word, name) <= 2 and lexicon.same_drug(word, name) and not lexicon.has(word, ENGLISH))
        }

    def _with_digits(self, word: str) -> Matches:
        """Reads "0zempic" and "ozempic1mg"."""
        readings = [drop_dose("", word)]
        # "45min" is an amount.
        if sum(map(str.isdigit, word)) <= _MAX_STAND_INS and len(word) >= MIN_LENGTH and not word[:2].isdigit():
            readings += map("".join, product(*[STAND_INS.get(letter, letter) for letter in word]))
        # If one reading is a drug, the word is no other drug's name.
        drugs = list(filter(self._lexicon.is_drug, readings))
        for reading in drugs or filter(str.isalpha, readings):
            if found := self.matches[reading]:
                return {name: min(confidence, INTACT) for name, confidence in found.items()}
        return {} if drugs else self._glued(word)

    def _glued(self, word: str) -> Matches:
        """Finds names inside a word, as in "ozempicface", but not inside the name of another drug."""
        found = {}
        for at in range(len(word) - MIN_LENGTH + 1):
            for name in self._by_start.get(word[at : at + 3], ()):
                if word.startswith(name, at) and self._is_own_part(word, at, name):
                    found[name] = BY_CHANCE if self._is_in_english_word(word, at, name) else INTACT
        return found

    def _is_own_part(self, word: str, at: int, name: str) -> bool:
        """A short name is inside "devestating" by chance, so what stands before it must be a word."""
        before = word[:at]
        may_be_chance = len(name) < _LONG_NAME and before.isalpha() and before not in self._lexicon.everyday
        return not (may_be_chance or self._is_in_another_drug(word, at, name))

    def _is_in_english_word(self, word: str, at: int, name: str) -> bool:
        """The name begins a longer word, and what follows the name is no word."""
        end = at + len(name)
        lexicon = self._lexicon
        if word[end:] in lexicon.everyday or word[end:] in ("", "s"):
            return False
        return any(lexicon.has(word[at:longer], ENGLISH) for longer in range(end + 1, len(word) + 1))

    def _is_in_another_drug(self, word: str, at: int, name: str) -> bool:
        longer = [word[start:end] for start in range(at + 1) for end in range(at + len(name), len(word) + 1)]
        if word.isalpha():
            # "esomeprazol" is a slip for the drug that it nearly spells.
            longer += [other for other in self._lexicon.drugs_one_edit_from([word])[0] if len(other) > len(name)]
        return any(one not in (name, f"{name}s") and self._lexicon.has(one, DRUG) for one in longer)

    def _misspelled(self, word: str) -> Matches:
        """Weighs the names against the word's other candidates, and against its being right as typed."""
        lexicon = self._lexicon
        if meant := tables.misspellings().get(word):
            return {name: INTACT for name in meant.split() if name in self._names}
        if not (names := self._ahead[word] if word in self._ahead else self._names_near([word])[word]):
            return {}
        odds = {name: exp(self._score(word, name)) * max(lexicon.weight_of(name), _MIN_WEIGHT) for name in names}
        best = max(sorted(odds), key=odds.__getitem__)
        # Another drug that people write is what was meant, if it is a closer spelling.
        closer = [] if OSA.distance(word, best) == 1 else lexicon.drugs_one_edit_from([word])[0]
        if any(lexicon.weight_of(drug) >= SEEN_WEIGHT and not lexicon.same_drug(drug, best) for drug in closer):
            return {}
        others = [option for option in self._finder.listed([word])[0] if not self._is_reading_of(option.words, odds)]
        total = sum(odds.values()) + sum(exp(option.typo_score) * option.weight for option in others)
        total += exp(log(lexicon.weight_of(word)) + _AS_TYPED + _FOR_A_LETTER * len(word))
        return {best: min(odds[best] / total, INTACT)} if odds[best] >= MIN_CONFIDENCE * total else {}

    def _names_near(self, words: list[str]) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {word: [] for word in words}
        rare = [word for word in words if len(word) >= MIN_LENGTH - 1 and word not in self._lexicon.everyday]
        for word, similar in self._similar.find_all(rare).items():
            # The wide search misses a word whose first sound is wrong.
            near = [name for name in self._by_end.get(word[-3:], ()) if OSA.distance(word, name) <= 2]
            found[word] = [name for name in sorted({*similar, *near}) if similarity(word, name) >= _MIN_SIMILARITY]
        return found

    def _score(self, word: str, name: str) -> float:
        """The error model knows single slips, and makes too much of moved syllables and of a name that is cut short."""
        if len(word) >= MIN_LENGTH and name.startswith(word):
            return _CLIPPED
        likeness = (similarity(word, name) + Indel.normalized_similarity(sorted(word), sorted(name))) / 2
        return self._lexicon.typo_score(name, word) + _FOR_LIKENESS * (likeness - _USUAL_LIKENESS)

    def _is_reading_of(self, words: str, names: Collection[str]) -> bool:
        return any(name in words or self._lexicon.same_drug(name, words) for name in names)
