"""The counts as one post sees them: those of all the posts before it."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence

from lexnorm_core.counts.counting import Addition
from lexnorm_core.counts.table import Counts, Habits, known_misspellings
from lexnorm_core.counts.tally import EVERYONE
from lexnorm_core.counts.writers import Marks, limited
from lexnorm_core.lexicon.lexicon import Lexicon


class CountLog:
    """Records what each post of a batch adds to the counts, so that a view can leave out the later ones.

    The counts depend only on the text as typed. So a whole batch is counted first, and then corrected together.
    """

    def __init__(self, counts: Counts, posts: Sequence[tuple[str | None, Addition | None]] = ()) -> None:
        """Takes each post's community and what it adds, before any of that is in `counts`."""
        self.communities = [community or EVERYONE for community, _ in posts]
        #: For each word, the numbers of the posts that hold it.
        self.posts_with: defaultdict[str, list[int]] = defaultdict(list)
        #: For each unlisted word, the marks that it had, and then one for each of those posts.
        self.marks: dict[str, Marks] = {}
        #: For each post, the habits of all writers and of its community before it was counted.
        self.habits: list[tuple[Habits, Habits]] = []
        #: The words that the batch brought into the index.
        self.newly_indexed: set[str] = set()

        habits = {name: counts.spelling_habits(name) for name in {EVERYONE, *self.communities}}
        for number, (_, addition) in enumerate(posts):
            community = self.communities[number]
            self.habits.append((habits[EVERYONE], habits[community]))
            if addition is None:
                continue
            self._record(number, addition, counts)
            misspelled = len(known_misspellings(addition.marks))
            for name in {EVERYONE, community}:
                old = habits[name]
                habits[name] = Habits(old.misspelled + misspelled, old.uncommon + len(addition.uncommon))

    def _record(self, number: int, addition: Addition, counts: Counts) -> None:
        posts_with = self.posts_with
        for word in (*addition.everyday, *addition.uncommon):
            posts_with[word].append(number)
        for word, mark in addition.marks.items():
            earlier = self.marks.get(word) or counts.writers.get(word, b"")
            self.marks[word] = earlier + mark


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
        self.community = community
        self._counts = counts
        self._lexicon = lexicon
        self._log = log
        self._number = number

    def posts(self, word: str) -> int:
        """Returns how many posts of all communities hold a word."""
        posts = self._counts.total.get(word, 0)
        if not posts:
            return 0
        numbers = self._log.posts_with.get(word) if self._log else None
        later = len(numbers) - bisect_left(numbers, self._number) if numbers else 0
        return self._limited(word, posts - later, later)

    def is_local(self, word: str) -> bool:
        """Returns whether the post's community has a count of its own for a word. It has none for everyday words."""
        return bool(self.community) and word not in self._lexicon.everyday

    def local_posts(self, word: str) -> int:
        """Returns how many posts of this community hold a word. For a word that is not local, that is all posts."""
        if not self.is_local(word):
            return self.posts(word)
        of_community = self._counts.communities.get(self.community or EVERYONE)
        posts = of_community.get(word, 0) if of_community else 0
        if not (posts and self._log):
            return self._limited(word, posts, 0)
        numbers = self._log.posts_with.get(word, [])
        later = numbers[bisect_left(numbers, self._number) :]
        posts -= [self._log.communities[number] for number in later].count(self.community or EVERYONE)
        return self._limited(word, posts, len(later))

    def _limited(self, word: str, posts: int, later: int) -> int:
        """Applies the limit that a word's writers set, without those of the `later` posts of the log."""
        if posts < 2 or word not in self._counts.writers:
            return posts
        if later and self._log and word in self._log.marks:
            return limited(posts, self._log.marks[word][:-later])
        return limited(posts, self._counts.writers[word])

    def frequency(self, word: str) -> float:
        """Returns how many posts hold a word, in the background and the counts together."""
        return self._lexicon.weight_of(word) + self.posts(word)

    def habits(self) -> tuple[Habits, Habits]:
        """Returns the spelling habits of all writers, and of this community."""
        if self._log:
            return self._log.habits[self._number]
        return self._counts.spelling_habits(None), self._counts.spelling_habits(self.community)

    @property
    def has_learned_words(self) -> bool:
        """Whether `near` and `similar` have any words to search."""
        return bool(self._counts.index.words)

    def splits(self, word: str) -> list[tuple[str, str]]:
        """Returns the ways to cut a word into two that may be in the counts. `posts` says whether they are."""
        total = self._counts.total
        cuts = [cut for cut in range(2, len(word) - 1) if word[:cut] in total and word[cut:] in total]
        return [(word[:cut], word[cut:]) for cut in cuts]

    def near(self, word: str) -> set[str]:
        """Returns the frequent words, unknown to the background, that are spelled like a word."""
        return self._already_indexed(self._counts.index.near(word))

    def similar(self, word: str) -> set[str]:
        """Does what `near` does, with the wide search."""
        return self._already_indexed(self._counts.index.similar.find(word))

    def _already_indexed(self, words: Iterable[str]) -> set[str]:
        found = set(words)
        if not (found and self._log):
            return found
        for word in found & self._log.newly_indexed:
            was_used = self._log.posts_with[word][0] < self._number
            if not (was_used and self.posts(word) >= self._counts.index_floor):
                found.remove(word)
        return found
