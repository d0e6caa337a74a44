"""The counts of one bucket, or of a part of one."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain

from lexnorm_core.counts.counting import Addition
from lexnorm_core.counts.writers import Marks
from lexnorm_core.lexicon.shipped import default_lexicon

#: Everyday words, and the words of posts with no community, are counted under this name.
EVERYONE = ""

# A bucket holds one community for this many words, so that a flood of names cannot fill it.
_WORDS_FOR_EACH_COMMUNITY = 10
# Pruning leaves this share of the room in use, so that a new word has time to gather posts before the next time.
_KEPT_SHARE = 0.75


@dataclass
class Tally:
    #: By community and then by word, how many posts hold the word.
    posts: dict[str, Counter[str]] = field(default_factory=dict)
    #: For each unlisted word, the distinct marks of its writers, in order.
    writers: dict[str, Marks] = field(default_factory=dict)

    @classmethod
    def of(cls, additions: Sequence[Addition]) -> "Tally":
        tally = cls()
        uncommon: defaultdict[str, list[str]] = defaultdict(list)
        for addition in additions:
            uncommon[addition.community or EVERYONE] += addition.uncommon
            tally._add_writers(addition.marks)
        tally.add_words(EVERYONE, chain.from_iterable([addition.everyday for addition in additions]))
        for community, words in uncommon.items():
            tally.add_words(community, words)
        return tally

    def __len__(self) -> int:
        """Returns how many counts it holds."""
        return sum(map(len, self.posts.values()))

    def add_words(self, community: str, words: Iterable[str] | Mapping[str, int]) -> None:
        if community in self.posts:
            self.posts[community].update(words)
        elif counted := Counter(words):
            self.posts[community] = counted

    def merge(self, other: "Tally") -> "Tally":
        """Adds another tally. Returns what was new: all of its posts, and the marks that this one lacked."""
        for community, words in other.posts.items():
            self.add_words(community, words)
        return Tally(other.posts, self._add_writers(other.writers))

    def _add_writers(self, writers: Mapping[str, Marks]) -> dict[str, Marks]:
        added = {}
        for word, marks in writers.items():
            held = self.writers.get(word)
            if held is None:
                self.writers[word] = added[word] = marks
            elif new := marks.translate(None, held):
                self.writers[word] = bytes(sorted(held + new))
                added[word] = new
        return added

    def pruned(self, max_words: int) -> "Tally":
        """Returns the tally itself if it fits. Otherwise it pools the smallest communities and drops rare words."""
        tally = self._pooled(max(2, max_words // _WORDS_FOR_EACH_COMMUNITY))
        if len(tally) <= max_words:
            return tally
        counts = [(posts, word, name) for name, words in tally.posts.items() for word, posts in words.items()]
        # The sort is stable, so of equally rare words those that have waited longest go first. Everyday words go last.
        everyday = default_lexicon().everyday
        counts.sort(key=lambda count: (count[0], count[1] if count[1] in everyday else "", count[2]))
        kept = Tally()
        for posts, word, community in counts[-max(1, int(max_words * _KEPT_SHARE)) :]:
            kept.posts.setdefault(community, Counter())[word] = posts
            if word in tally.writers:
                kept.writers[word] = tally.writers[word]
        return kept

    def _pooled(self, max_communities: int) -> "Tally":
        if len(self.posts) <= max_communities:
            return self
        largest_first = sorted(self.posts, key=lambda community: (-self.posts[community].total(), community))
        room = int(max_communities * _KEPT_SHARE)
        pooled = Tally(writers=self.writers)
        for rank, community in enumerate(largest_first):
            pooled.add_words(community if rank < room else EVERYONE, self.posts[community])
        return pooled
