"""Keeps one writer from teaching a word, without storing who wrote what.

Each use of an unlisted word leaves a mark: one byte of a hash of the word and the writer together. A writer always
leaves the same mark on a word, so the distinct marks say about how many people have used it. A mark fits one in 256
of all writers, and a writer's marks on two words have nothing to do with each other.
"""

from hashlib import blake2b
from math import inf, log

#: Marks, one in each byte.
Marks = bytes

#: The values of one byte.
MARKS = 256
# Two writers may leave the same mark. With this allowance, a word seldom has more writers than it is allowed posts.
_ALLOWANCE = 1.2
# For each number of distinct marks, the most posts that count. It is the estimate of linear counting.
_MAX_POSTS = [int(-_ALLOWANCE * MARKS * log(1 - distinct / MARKS)) for distinct in range(MARKS)] + [inf]


def mark_of(word: str, writer: str) -> Marks:
    return blake2b(f"{word} {writer}".encode(errors="replace"), digest_size=1).digest()


def limited(posts: int, marks: Marks) -> int:
    """Returns how many of a word's posts count, given the marks of its writers."""
    return int(min(posts, _MAX_POSTS[len(set(marks))]))


def distinct_marks(writers: range, seed: str) -> Marks:
    """Makes up the marks of some numbered writers, for counts that were stored without any.

    With one seed, no two of 256 writers share a mark. With two seeds, they do about as often as real writers.
    """
    first, half_step = blake2b(seed.encode(), digest_size=2).digest()
    # An odd step reaches every mark once.
    step = 2 * half_step + 1
    return bytes(sorted((first + number * step) % MARKS for number in writers[:MARKS]))
