"""In how many posts each word is, over the whole window: what the correctors read."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.cache import default_lexicon
from lexnorm_core.lexicon.index import GrowingIndex
from lexnorm_core.lexicon.words import Lexicon

# Everyday words, and the words of posts with no community, are counted under this name.
EVERYONE = ""
# Community, then word, to posts.
Tally = dict[str, Counter[str]]

_FEWEST_POSTS_INDEXED = 3
_MOST_WORDS_INDEXED = 10_000
_NO_WORDS: Counter[str] = Counter()


class Counts:
    """Word counts by community, with an index of the frequent words that the lexicon's own index would miss."""

    def __init__(self, lexicon: Lexicon | None = None) -> None:
        self._lexicon = lexicon or default_lexicon()
        self.total: Counter[str] = Counter()
        self.communities: Tally = {}
        self.index = GrowingIndex()
        self._index_floor = _FEWEST_POSTS_INDEXED
        # By community, and under `EVERYONE` for all together.
        self._slips: Counter[str] = Counter()
        self._uncommon: Counter[str] = Counter()

    def __getstate__(self) -> dict[str, Any]:
        """Without the lexicon: the other process has its own."""
        return {name: value for name, value in vars(self).items() if name != "_lexicon"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _lexicon=default_lexicon())

    def posts(self, word: str, community: str | None = None) -> int:
        """In how many posts of a community, or of all, a word is. Everyday words have only the count of all."""
        if not community or word in self._lexicon.everyday:
            return self.total.get(word, 0)
        return self.communities.get(community, _NO_WORDS).get(word, 0)

    def spelling_habits(self, community: str | None) -> tuple[int, int]:
        """The counts of known misspellings added up, and those of all words but the everyday ones."""
        return self._slips[community or EVERYONE], self._uncommon[community or EVERYONE]

    def add(self, community: str, words: Iterable[str] | Mapping[str, int]) -> None:
        """Count a collection of words once each, or by the numbers of a mapping."""
        self.total.update(words)
        if community:
            tally_add(self.communities, community, words)
        for word in self._note_habits(community, words, 1) - self._lexicon.familiar:
            if self.total[word] >= self._index_floor and word not in self.index.words and len(word) > 3:
                self.index.add(word)
        if len(self.index.words) > _MOST_WORDS_INDEXED:
            self._thin_index()

    def replace(self, old: Tally, new: Tally) -> None:
        """Take one tally out and put another in, touching only the words that differ."""
        for community, words in new.items():
            self.add(community, _excess(words, old.get(community)))
        for community, words in old.items():
            self._subtract(community, _excess(words, new.get(community)))

    def _note_habits(self, community: str, words: Iterable[str] | Mapping[str, int], sign: int) -> set[str]:
        """Also gives the words that are not everyday ones."""
        uncommon = set(words) - self._lexicon.everyday
        for sums, chosen in ((self._uncommon, uncommon), (self._slips, tables.misspellings().keys() & uncommon)):
            if chosen:
                posts = sum(map(words.__getitem__, chosen)) if isinstance(words, Mapping) else len(chosen)
                for name in {EVERYONE, community}:
                    sums[name] += sign * posts
                    if sums[name] <= 0:
                        del sums[name]
        return uncommon

    def _subtract(self, community: str, words: Mapping[str, int]) -> None:
        self._note_habits(community, words, -1)
        _take(self.total, words)
        if community and words:
            _take(self.communities[community], words)
            if not self.communities[community]:
                del self.communities[community]
        if 2 * len(self.index.words) < _MOST_WORDS_INDEXED:
            self._index_floor = _FEWEST_POSTS_INDEXED
        for word in self.index.words.intersection(words):
            if self.total[word] < _FEWEST_POSTS_INDEXED:
                self.index.remove(word)

    def _thin_index(self) -> None:
        rarest = sorted(self.index.words, key=lambda word: (self.total[word], word))[: -_MOST_WORDS_INDEXED * 3 // 4]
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
