"""How many posts hold each word, over the whole window."""

from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import filterfalse
from typing import Any, NamedTuple

from lexnorm_core.counts.tally import EVERYONE, Tally
from lexnorm_core.counts.writers import Marks, limited
from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.index import GrowingIndex
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.lexicon.shipped import default_lexicon

# A word in fewer posts is neither a correction nor a rival, so nothing searches for it.
_MIN_POSTS_INDEXED = 3
# A shorter word is near too many others.
_MIN_LENGTH_INDEXED = 4
# This bounds the index's memory. A full index drops its rarest quarter.
_MAX_WORDS_INDEXED = 10_000
_NO_WORDS: Counter[str] = Counter()


class Habits(NamedTuple):
    """How carefully a community spells."""

    #: The counts of known misspellings, added up.
    misspelled: int = 0
    #: The counts of all words but the everyday ones, added up.
    uncommon: int = 0


_NO_HABITS = Habits()


class Counts:
    """Word counts by community, with an index of the frequent words that the lexicon's own index would miss."""

    def __init__(self, lexicon: Lexicon | None = None) -> None:
        self._lexicon = lexicon or default_lexicon()
        #: These two count every post, whoever wrote it. `posts` applies the limit that a word's writers set.
        self.total: Counter[str] = Counter()
        self.communities: dict[str, Counter[str]] = {}
        #: For each unlisted word, the marks of all the tallies that were added, laid end to end.
        self.writers: dict[str, Marks] = {}
        self.index = GrowingIndex()
        #: A word enters the index once it is in this many posts.
        self.index_floor = _MIN_POSTS_INDEXED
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
            posts = self.total.get(word, 0)
        else:
            posts = self.communities.get(community, _NO_WORDS).get(word, 0)
        marks = self.writers.get(word)
        return limited(posts, marks) if marks else posts

    def spelling_habits(self, community: str | None) -> Habits:
        return self._habits.get(community or EVERYONE, _NO_HABITS)

    def add(self, tally: Tally) -> list[str]:
        """Adds a tally, and returns the words that it brought into the index. `thin_index` keeps that in bounds."""
        for word, marks in tally.writers.items():
            self.writers[word] = self.writers.get(word, b"") + marks
        unfamiliar = set(tally.writers)
        for community, words in tally.posts.items():
            self.total.update(words)
            if community:
                self.communities.setdefault(community, Counter()).update(words)
            uncommon = self._note_habits(community, words, 1)
            unfamiliar |= uncommon
        unfamiliar = unfamiliar - self._lexicon.familiar - self.index.words
        frequent = [word for word in unfamiliar if self._is_worth_indexing(word)]
        for word in frequent:
            self.index.add(word)
        return frequent

    def subtract(self, tally: Tally) -> None:
        """Takes out a tally that was added."""
        for word, marks in tally.writers.items():
            self._subtract_marks(word, marks)
        for community, words in tally.posts.items():
            self._note_habits(community, words, -1)
            _take(self.total, words)
            if community:
                _take(self.communities[community], words)
                if not self.communities[community]:
                    del self.communities[community]
            for word in self.index.words.intersection(words):
                if self.posts(word) < _MIN_POSTS_INDEXED:
                    self.index.remove(word)
        if 2 * len(self.index.words) < _MAX_WORDS_INDEXED:
            self.index_floor = _MIN_POSTS_INDEXED

    def replace(self, old: Tally, new: Tally) -> None:
        """Takes one tally out and puts another in, touching only the words that differ."""
        self.add(_excess(new, old))
        self.subtract(_excess(old, new))
        self.thin_index()

    def thin_index(self) -> None:
        """Drops the rarest quarter of the index, if it is full."""
        if len(self.index.words) <= _MAX_WORDS_INDEXED:
            return
        rarest_first = sorted(self.index.words, key=lambda word: (self.posts(word), word))
        dropped = rarest_first[: -_MAX_WORDS_INDEXED * 3 // 4]
        self.index_floor = self.posts(dropped[-1]) + 1
        for word in dropped:
            self.index.remove(word)

    def _is_worth_indexing(self, word: str) -> bool:
        is_frequent = self.total[word] >= self.index_floor and self.posts(word) >= self.index_floor
        return is_frequent and len(word) >= _MIN_LENGTH_INDEXED and " " not in word

    def _subtract_marks(self, word: str, marks: Marks) -> None:
        held = self.writers.pop(word, b"")
        for mark in marks:
            held = held.replace(bytes([mark]), b"", 1)
        if held:
            self.writers[word] = held

    def _note_habits(self, community: str, words: Counter[str], sign: int) -> set[str]:
        """Adds or subtracts the words' share of the spelling habits, and returns those that are not everyday ones."""
        uncommon = set(filterfalse(self._lexicon.everyday.__contains__, words))
        misspelled_posts = sign * _posts_of(words, known_misspellings(uncommon))
        uncommon_posts = sign * _posts_of(words, uncommon)
        for name in {EVERYONE, community}:
            old = self._habits.pop(name, _NO_HABITS)
            if old.uncommon + uncommon_posts > 0:
                self._habits[name] = Habits(old.misspelled + misspelled_posts, old.uncommon + uncommon_posts)
        return uncommon


def known_misspellings(words: Iterable[str]) -> list[str]:
    return list(filter(tables.misspellings().__contains__, words))


def _posts_of(counts: Counter[str], words: Iterable[str]) -> int:
    return sum(map(counts.__getitem__, words))


def _excess(tally: Tally, other: Tally) -> Tally:
    """Returns what a tally holds and another does not."""
    if not other.posts:
        return tally
    excess = Tally()
    for community, words in tally.posts.items():
        posts_of = other.posts.get(community, _NO_WORDS).get
        more = {word: posts - held for word, posts in words.items() if posts > (held := posts_of(word, 0))}
        excess.add_words(community, more)
    for word, marks in tally.writers.items():
        if new := marks.translate(None, other.writers.get(word, b"")):
            excess.writers[word] = new
    return excess


def _take(counter: Counter[str], words: Mapping[str, int]) -> None:
    for word, posts in words.items():
        left = counter[word] - posts
        if left > 0:
            counter[word] = left
        else:
            counter.pop(word, None)
