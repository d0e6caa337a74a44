"""The counts as one post sees them: those of all the posts before it."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from lexnorm_core.counts.table import Counts, Habits, Tally
from lexnorm_core.lexicon.index import GrowingIndex
from lexnorm_core.lexicon.lexicon import Lexicon


class Expiry(NamedTuple):
    """A bucket that left the window when post `number` was counted."""

    number: int
    tally: Tally
    total: Counter[str]


class CountLog:
    """Records how each post of a batch has changed the counts, so that a view can undo that.

    The counts depend only on the text as typed. So a whole batch is counted first, and then corrected together.
    """

    def __init__(self) -> None:
        #: For each post: its community, and the habits of all writers and of that community before it was counted.
        self.communities: list[str | None] = []
        self.habits: list[tuple[Habits, Habits]] = []
        #: For each word: the numbers of the posts that hold it, and of those that put it in the index or took it out.
        self.posts_with: defaultdict[str, list[int]] = defaultdict(list)
        self.index_changes: defaultdict[str, list[int]] = defaultdict(list)
        self.expiries: list[Expiry] = []
        self.once_indexed = GrowingIndex()

    def __len__(self) -> int:
        return len(self.communities)

    def open_post(self, counts: Counts, community: str | None) -> None:
        self.communities.append(community)
        self.habits.append((counts.spelling_habits(None), counts.spelling_habits(community)))

    def record(self, words: Iterable[str], indexed: Iterable[str]) -> None:
        """Notes the words that the post last opened has added."""
        number, posts_with = len(self) - 1, self.posts_with
        for word in words:
            posts_with[word].append(number)
        for word in indexed:
            self.index_changes[word].append(number)

    def record_expiry(self, tally: Tally, total: Counter[str], unindexed: Iterable[str]) -> None:
        """Notes a bucket that the post last opened has pushed out of the window."""
        self.expiries.append(Expiry(len(self) - 1, tally, total))
        for word in unindexed:
            self.index_changes[word].append(len(self) - 1)
            self.once_indexed.add(word)


_EMPTY_LOG = CountLog()


class CountsView:
    """Reads the counts for a post of `community`. With a `log`, it leaves out post `number` and those after it."""

    __slots__ = ("_counts", "_lexicon", "_log", "_number", "community")

    def __init__(
        self,
        counts: Counts,
        lexicon: Lexicon,
        community: str | None = None,
        log: CountLog | None = None,
        number: int = 0,
    ) -> None:
        self._counts, self._lexicon, self.community = counts, lexicon, community
        self._log, self._number = log or _EMPTY_LOG, number

    def posts(self, word: str) -> int:
        """Returns how many posts of all communities hold a word."""
        posts = self._counts.total.get(word, 0)
        if numbers := self._log.posts_with.get(word):
            posts -= len(numbers) - bisect_left(numbers, self._number)
        for number, _, total in self._log.expiries:
            if number >= self._number:
                posts += total.get(word, 0)
        return posts

    def is_local(self, word: str) -> bool:
        """Returns whether the post's community has a count of its own for a word. It has none for everyday words."""
        return bool(self.community) and word not in self._lexicon.everyday

    def local_posts(self, word: str) -> int:
        """Returns how many posts of this community hold a word. For a word that is not local, that is all posts."""
        if not self.is_local(word):
            return self.posts(word)
        posts = self._counts.posts(word, self.community)
        if numbers := self._log.posts_with.get(word):
            later = numbers[bisect_left(numbers, self._number) :]
            posts -= [self._log.communities[number] for number in later].count(self.community)
        for number, tally, _ in self._log.expiries:
            if number >= self._number and self.community in tally:
                posts += tally[self.community].get(word, 0)
        return posts

    def frequency(self, word: str) -> float:
        """Returns how many posts hold a word, in the background and the counts together."""
        return self._lexicon.weight_of(word) + self.posts(word)

    def habits(self) -> tuple[Habits, Habits]:
        """Returns the spelling habits of all writers, and of this community."""
        if self._log is _EMPTY_LOG:
            return self._counts.spelling_habits(None), self._counts.spelling_habits(self.community)
        return self._log.habits[self._number]

    @property
    def has_learned_words(self) -> bool:
        """Whether `near` and `similar` have any words to search."""
        return bool(self._counts.index.words or self._log.once_indexed.words)

    def near(self, word: str) -> set[str]:
        """Returns the frequent words, unknown to the background, that are spelled like a word."""
        return self._as_indexed(self._counts.index.near(word) | self._log.once_indexed.near(word))

    def similar(self, word: str) -> set[str]:
        """Does what `near` does, with the wide search."""
        return self._as_indexed({*self._counts.index.similar.find(word), *self._log.once_indexed.similar.find(word)})

    def _as_indexed(self, words: set[str]) -> set[str]:
        return set(filter(self._was_indexed, words)) if words and self._log.index_changes else words

    def _was_indexed(self, word: str) -> bool:
        changes = self._log.index_changes.get(word, ())
        has_changed = (len(changes) - bisect_left(changes, self._number)) % 2
        return (word in self._counts.index.words) != has_changed
