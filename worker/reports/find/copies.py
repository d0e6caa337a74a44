"""Keeps the posts that were found until all have been read, and then points each copy to its first post."""

import pickle
import re
import sqlite3
from collections.abc import Iterator
from math import inf

from lexnorm_core.counts.counting import checksum_of_text
from worker.posts.post import Post
from worker.reports.find.labels import drug_labels
from worker.reports.find.search import Found

# Two people may write a shorter text by themselves, such as "Ozempic made me sick".
_MIN_WORDS_OF_A_COPY = 10
_drop_retweet_mark = re.compile(r"^RT @\w+:?").sub
_FIRST_POST = "SELECT rowid, id FROM posts WHERE text = ? ORDER BY is_repost, time, rowid LIMIT 1"


class FoundPosts:
    """They wait in a temporary file, so that the memory stays flat."""

    def __init__(self) -> None:
        self._store = sqlite3.connect("")
        self._store.execute("CREATE TABLE posts (text, is_repost, time, id, found)")
        self._store.execute("CREATE INDEX by_text ON posts (text, is_repost, time)")

    def close(self) -> None:
        self._store.close()

    def add(self, post: Post, found: Found | None) -> None:
        """A post with no `found` gets no row, but may be the first of those that do. Its id must be fit to show."""
        time = inf if post.created_at is None else post.created_at
        values = (_key_of(post), post.is_repost, time, pickle.dumps(post.id), found and pickle.dumps(found))
        self._store.execute("INSERT INTO posts VALUES (?, ?, ?, ?, ?)", values)

    def __iter__(self) -> Iterator[Found]:
        for number, key, packed in self._store.execute("SELECT rowid, text, found FROM posts WHERE found NOT NULL"):
            found: Found = pickle.loads(packed)
            first_number, first_id = self._store.execute(_FIRST_POST, [key]).fetchone()
            first_id = pickle.loads(first_id)
            is_copy = first_number != number and _is_no_coincidence(found.post, first_id)
            yield found._replace(copy_of=first_id) if is_copy else found


def _key_of(post: Post) -> int:
    """The same words about another drug are another review."""
    return hash((checksum_of_text(_drop_retweet_mark("", post.text)), *drug_labels(post)))


def _is_no_coincidence(post: Post, first_id: str | int) -> bool:
    is_the_same_post = post.has_own_id and post.id == first_id
    return post.is_repost or is_the_same_post or len(post.text.split()) >= _MIN_WORDS_OF_A_COPY
