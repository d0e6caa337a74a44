"""How many posts hold each word, over the whole window."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from itertools import filterfalse
from typing import Any

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.cache import default_lexicon
from lexnorm_core.lexicon.index import GrowingIndex
from lexnorm_core.lexicon.lexicon import Lexicon

# Everyday words, and the words of posts with no community, are counted under this name.
EVERYONE = ""
# Community, then word, to posts.
Tally = dict[str, Counter[str]]
#: The counts of known misspellings added up, and those of all words but the everyday ones.
Habits = tuple[int, int]

_MIN_POSTS_INDEXED = 3
_MAX_WORDS_INDEXED = 10_000
_NO_HABITS = (0, 0)
_NO_WORDS: Counter[str] = Counter()


class Counts:
    """Word counts by community, with an index of the frequent words that the lexicon's own index would miss."""

    def __init__(self, lexicon: Lexicon | None = None) -> None:
        self._lexicon = lexicon or default_lexicon()
        self.total: Counter[str] = Counter()
        self.communities: Tally = {}
        self.index = GrowingIndex()
        self._index_floor = _MIN_POSTS_INDEXED
        # By community, and under `EVERYONE` for all together.
        self._habits: dict[str, Habits] = {}

    def __getstate__(self) -> dict[str, Any]:
        """Leaves out the lexicon: the other process has its own."""
        return {name: value for name, value in vars(self).items() if name != "_lexicon"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _lexicon=default_lexicon())

    def posts(self, word: str, community: str | None = None) -> int:
        """Returns how many posts of a community, or of all, hold a word. Everyday words have only the count of all."""
        if not community or word in self._lexicon.everyday:
            return self.total.get(word, 0)
        return self.communities.get(community, _NO_WORDS).get(word, 0)

    def spelling_habits(self, community: str | None) -> Habits:
        return self._habits.get(community or EVERYONE, _NO_HABITS)

    def add(self, community: str, words: Iterable[str] | Mapping[str, int]) -> None:
        """Counts a collection of words once each, or by the numbers of a mapping."""
        counted = words if isinstance(words, Mapping) else Counter(words)
        self.total.update(counted)
        if community:
            tally_add(self.communities, community, counted)
        self._index_frequent(self._note_habits(community, counted, 1))
        self.thin_index()

    def add_post(self, community: str, words: Collection[str], uncommon: Collection[str]) -> list[str]:
        """Counts the distinct words of one post, and returns those that it brought into the index.

        It never takes anything out. The caller calls `thin_index` when `is_index_full`.
        """
        self.total.update(words)
        if not uncommon:
            return []
        if community:
            tally_add(self.communities, community, uncommon)
        self._add_habits(community, sum(map(tables.misspellings().__contains__, uncommon)), len(uncommon))
        return self._index_frequent(uncommon)

    @property
    def is_index_full(self) -> bool:
        return len(self.index.words) > _MAX_WORDS_INDEXED

    def replace(self, old: Tally, new: Tally) -> None:
        """Takes one tally out and puts another in, touching only the words that differ."""
        for community, words in new.items():
            self.add(community, _excess(words, old.get(community)))
        for community, words in old.items():
            self._subtract(community, _excess(words, new.get(community)))

    def remove(self, tally: Tally) -> tuple[Counter[str], list[str]]:
        """Takes a tally out. Returns its counts over all communities, and the words that left the index."""
        total: Counter[str] = Counter()
        unindexed = []
        for community, words in tally.items():
            total.update(words)
            unindexed += self._subtract(community, words)
        return total, unindexed

    def _index_frequent(self, words: Iterable[str]) -> list[str]:
        unfamiliar = filterfalse(self._lexicon.familiar.__contains__, words)
        frequent = [word for word in unfamiliar if self.total[word] >= self._index_floor and len(word) > 3]
        new = [word for word in frequent if word not in self.index.words]
        for word in new:
            self.index.add(word)
        return new

    def _note_habits(self, community: str, words: Mapping[str, int], sign: int) -> set[str]:
        """Adds or subtracts the words' share of the spelling habits, and returns those that are not everyday ones."""
        uncommon = set(words) - self._lexicon.everyday
        slips = sum(map(words.__getitem__, tables.misspellings().keys() & uncommon))
        self._add_habits(community, sign * slips, sign * sum(map(words.__getitem__, uncommon)))
        return uncommon

    def _add_habits(self, community: str, slips: int, uncommon: int) -> None:
        for name in (EVERYONE, community) if community else (EVERYONE,):
            old_slips, old_uncommon = self._habits.pop(name, _NO_HABITS)
            if old_uncommon + uncommon > 0:
                self._habits[name] = old_slips + slips, old_uncommon + uncommon

    def _subtract(self, community: str, words: Mapping[str, int]) -> list[str]:
        """Returns the words that left the index."""
        self._note_habits(community, words, -1)
        _take(self.total, words)
        if community and words:
            _take(self.communities[community], words)
            if not self.communities[community]:
                del self.communities[community]
        if 2 * len(self.index.words) < _MAX_WORDS_INDEXED:
            self._index_floor = _MIN_POSTS_INDEXED
        rare = [word for word in self.index.words.intersection(words) if self.total[word] < _MIN_POSTS_INDEXED]
        for word in rare:
            self.index.remove(word)
        return rare

    def thin_index(self) -> None:
        """Drops the rarest quarter of the index, if it is full."""
        if not self.is_index_full:
            return
        rarest = sorted(self.index.words, key=lambda word: (self.total[word], word))[: -_MAX_WORDS_INDEXED * 3 // 4]
        self._index_floor = self.total[rarest[-1]] + 1
        for word in rarest:
            self.index.remove(word)


def tally_add(tally: Tally, community: str, words: Iterable[str] | Mapping[str, int]) -> None:
    if community in tally:
        tally[community].update(words)
    elif words:
        tally[community] = Counter(words)


def _excess(words: Counter[str], other: Counter[str] | None) -> Mapping[str, int]:
    if not other:
        return words
    posts_of = other.get
    return {word: more for word, posts in words.items() if (more := posts - posts_of(word, 0)) > 0}


def _take(counter: Counter[str], words: Mapping[str, int]) -> None:
    for word, posts in words.items():
        if (left := counter[word] - posts) > 0:
            counter[word] = left
        else:
            counter.pop(word, None)
