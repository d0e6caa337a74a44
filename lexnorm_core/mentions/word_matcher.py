"""Says which words of the watched names one word of a post may stand for, with no regard to its context."""

import re
from collections import defaultdict
from collections.abc import Collection
from enum import Enum, auto
from itertools import product
from math import log
from typing import NamedTuple

from rapidfuzz.distance import OSA

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.flags import DRUG, ENGLISH, LISTED, MEDICAL, PROPER, RARE, TRUSTED
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.lexicon.similar import SimilarWords, shared_letters, similarity
from lexnorm_core.mentions.ordinary_words import words_like
from lexnorm_core.mentions.watch_list import plain_word
from lexnorm_core.text.letters import STAND_INS
from lexnorm_core.text.tokenizer import MAX_WORD_LENGTH
from lexnorm_core.util.memo import BatchMemo

#: A shorter name is inside other words too often by chance.
MIN_GLUED_LENGTH = 5
# And a shorter name, or word, is a letter away from too many others.
_MIN_NEAR_LENGTH = 4
# A word is near a name if its likeness, with a bonus for its length and less a cost for its frequency, reaches this.
# 99% of the labelled misspellings of drugs do, and the scorer is spared four in five of the other words.
_MIN_NEARNESS = 1.64
_FOR_A_LETTER = 0.017
_FOR_FREQUENCY = 0.05
# Two spellings of one name differ by an edit for this many letters at most. "Cartia" and "Taztia" are two brands.
_LETTERS_FOR_AN_EDIT = 4
# Names are indexed by this many of their first and last letters.
_KEY_LENGTH = 3
# Each digit of a disguised word can multiply its readings.
_MAX_STAND_INS = 3
# A hashtag can be longer than a word. Past this length it is no sentence either.
_MAX_GLUED_LENGTH = 140
_CACHED_WORDS = 50_000

_DOSE = r"(?:\d{1,4}x)?\d{1,6}(?:mg|mcg|ug|ml|iu|g|x)?"
_drop_dose = re.compile(rf"^{_DOSE}|{_DOSE}$").sub


class Form(Enum):
    #: The name's own letters, perhaps in the plural, disguised, or with a dose.
    INTACT = auto()
    #: A word that looks or sounds like the name.
    NEAR = auto()
    #: An ordinary word that does so.
    ORDINARY = auto()
    #: A longer word that holds the name.
    GLUED = auto()
    #: Ordinary words that spell the name together.
    SPLIT = auto()


class Match(NamedTuple):
    name: str
    form: Form
    #: The word in plain letters, without any dose.
    typed: str


class WordMatcher:
    def __init__(self, names: Collection[str], lexicon: Lexicon) -> None:
        """`names` are single words, as `plain_word` gives them."""
        self._names = frozenset(names)
        self._lexicon = lexicon
        spelled = sorted(name for name in names if _is_letters(name) and len(name) >= _MIN_NEAR_LENGTH)
        self._similar = SimilarWords(spelled)
        self._by_start: defaultdict[str, list[str]] = defaultdict(list)
        self._by_end: defaultdict[str, list[str]] = defaultdict(list)
        self._by_ear: defaultdict[str, list[str]] = defaultdict(list)
        for name in spelled:
            for spelling in lexicon.spellings_by_ear.get(name, ()):
                self._by_ear[spelling].append(name)
            self._by_start[name[:_KEY_LENGTH]].append(name)
            self._by_end[name[-_KEY_LENGTH:]].append(name)
        #: For each ordinary word that may stand for a name, those names.
        self.ordinary_words = words_like(frozenset(spelled), lexicon)
        #: Many words at once cost less for each.
        self.matches = BatchMemo(self._match_all, _CACHED_WORDS)

    def _match_all(self, words: list[str]) -> list[tuple[Match, ...]]:
        readings = list(map(self._readings, words))
        unlisted = [one for of_word in readings for one in of_word if self._may_be_misspelled(one)]
        similar = self._similar.find_all(unlisted)
        found = []
        for of_word in readings:
            matches: dict[str, Match] = {}
            for reading in of_word:
                for match in self._match(reading, similar.get(reading)):
                    if match.name not in matches or match.form is Form.INTACT:
                        matches[match.name] = match
            found.append(tuple(matches.values()))
        return found

    def _readings(self, typed: str) -> list[str]:
        """Returns the plain words that a word may be: "l'Ozempic", "ozempic1mg" and "0zempic" all give "ozempic"."""
        if len(typed) > _MAX_GLUED_LENGTH:
            return []
        word = plain_word(typed)
        if word in self._names or word.isalpha():
            return [word]
        if "'" in word:
            parts = [part for part in word.split("'") if len(part) > 2]
            return [reading for part in parts for reading in self._readings(part)]
        without_dose = _drop_dose("", word)
        # "b4" is a short form, and no dose of anything.
        readings = _undisguised(word) if len(without_dose) == 1 else [without_dose, *_undisguised(word)]
        # If one reading is a drug, the word is no other drug's name.
        drugs = [one for one in readings if one in self._names or self._lexicon.is_drug(one)]
        letters = [one for one in readings if one.isalpha()]
        return drugs or letters or re.findall(r"[a-z]{3,}", word)

    def _may_be_misspelled(self, word: str) -> bool:
        is_word = _MIN_NEAR_LENGTH <= len(word) <= MAX_WORD_LENGTH and _is_letters(word)
        return is_word and word not in self._names and not self.is_listed(word)

    def is_listed(self, word: str) -> bool:
        """The obscure lists do not count, since they hold misspellings too."""
        return self._lexicon.has(word, LISTED & ~RARE) and self._lexicon.has(word, TRUSTED)

    def _match(self, word: str, similar: list[str] | None) -> list[Match]:
        if word in self._names:
            return [Match(word, Form.INTACT, word)]
        if not _is_letters(word):
            return []
        if word.endswith("s") and word[:-1] in self._names and self._may_be_plural(word):
            return [Match(word[:-1], Form.INTACT, word)]
        if word in self.ordinary_words and self.is_listed(word):
            return [Match(name, Form.ORDINARY, word) for name in self.ordinary_words[word]]
        if self.is_listed(word):
            return [Match(name, Form.INTACT, word) for name in self._other_spellings(word)]
        glued = self._inside(word)
        near = [] if similar is None else [name for name in self._near(word, similar) if name not in glued]
        return [Match(name, Form.GLUED, word) for name in glued] + [Match(name, Form.NEAR, word) for name in near]

    def _may_be_plural(self, word: str) -> bool:
        """Says no to "lyrics" for a product that is called Lyri, and to another drug that ends in "s"."""
        lexicon = self._lexicon
        singular = word[:-1]
        if not self.is_listed(word):
            return len(singular) >= _MIN_NEAR_LENGTH
        are_ordinary = lexicon.has(word, ENGLISH) and lexicon.has(singular, ENGLISH)
        is_word_of_its_own = lexicon.has(word, ENGLISH | DRUG | MEDICAL | PROPER)
        return are_ordinary or not is_word_of_its_own or lexicon.same_drug(word, singular)

    def _other_spellings(self, word: str) -> list[str]:
        """A listed word is no name, unless it is another country's spelling of one."""
        lexicon = self._lexicon
        american = tables.british_spellings().get(word)
        if american in self._names:
            return [american]
        if not lexicon.is_drug_alone(word):
            return []
        alike = self._by_start.get(word[:_KEY_LENGTH], []) + self._by_end.get(word[-_KEY_LENGTH:], [])
        reach = min(2, len(word) // _LETTERS_FOR_AN_EDIT)
        return [name for name in alike if OSA.distance(word, name) <= reach and lexicon.same_drug(word, name)]

    def _near(self, word: str, similar: list[str]) -> list[str]:
        meant = tables.misspellings().get(word)
        if meant:
            return [name for name in meant.split() if name in self._names]
        # The wide search misses a word whose first sound is wrong.
        same_end = [name for name in self._by_end.get(word[-_KEY_LENGTH:], ()) if OSA.distance(word, name) <= 2]
        lexicon = self._lexicon
        needed = _MIN_NEARNESS - _FOR_A_LETTER * len(word) + _FOR_FREQUENCY * log(lexicon.weight_of(word))
        alike = {*similar, *same_end}
        near = [name for name in alike if _likeness(word, name) >= needed or lexicon.edits_by_ear(name, word) <= 1]
        return sorted({*near, *self._by_ear.get(word, ())})

    def _inside(self, word: str) -> list[str]:
        """Finds the names in a word, as in "ozempicface", but not those in the name of another drug."""
        found = []
        for start in range(len(word) - MIN_GLUED_LENGTH + 1):
            for name in self._by_start.get(word[start : start + _KEY_LENGTH], ()):
                is_there = len(name) >= MIN_GLUED_LENGTH and word.startswith(name, start)
                if is_there and not self._is_in_another_drug(word, start, name):
                    found.append(name)
        return found

    def _is_in_another_drug(self, word: str, start: int, name: str) -> bool:
        ends = range(start + len(name), min(len(word), start + MAX_WORD_LENGTH) + 1)
        longer = [word[first:end] for first in range(max(0, start - MAX_WORD_LENGTH), start + 1) for end in ends]
        # "esomeprazol" is a misspelling of the drug that it nearly spells.
        longer += [other for other in self._lexicon.drugs_one_edit_from([word])[0] if len(other) > len(name)]
        return any(one not in (name, f"{name}s") and self._lexicon.has(one, DRUG) for one in longer)


def _likeness(word: str, name: str) -> float:
    """Returns up to 2. People move the syllables of a long name, so the letters count in any order too."""
    return similarity(word, name) + shared_letters(word, name)


def _undisguised(word: str) -> list[str]:
    """Returns the readings of a word with digits or signs for letters. "45min" is an amount, and has none."""
    stand_ins = sum(letter in STAND_INS for letter in word)
    if not 0 < stand_ins <= _MAX_STAND_INS or len(word) < MIN_GLUED_LENGTH or word[:2].isdigit():
        return []
    return list(map("".join, product(*[STAND_INS.get(letter, letter) for letter in word])))


def _is_letters(word: str) -> bool:
    return word.isascii() and word.isalpha()
