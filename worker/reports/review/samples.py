"""Draws a random sample of a feed's edits, for measuring precision."""

import hashlib
from heapq import heappush, heapreplace
from typing import Any

from lexnorm_core import Edit
from worker.posts import json_codec
from worker.posts.post import Post
from worker.reports.review.distinct_edits import Occurrence

# Enough that no two lots, and no two draws, are ever the same.
_DIGEST_BYTES = 16


class ReservoirSample:
    """Keeps a uniform random sample of edits, however long the feed is.

    The lots depend on the set-up. A reviewer rejects the wrong edits that a sample shows, so what is left of that
    sample would flatter the next set-up.
    """

    def __init__(self, name: str, size: int, seed: int) -> None:
        self._name = name
        self._size = size
        self._seed = seed
        # A heap of the highest lots.
        self._drawn: list[tuple[bytes, Occurrence]] = []
        self._population = 0
        self._checksum = hashlib.blake2b(digest_size=_DIGEST_BYTES)

    def offer(self, post_number: int, post: Post, edit: Edit, produced_by: str) -> None:
        self._population += 1
        ticket = json_codec.encode([self._name, self._seed, produced_by, post_number, edit.start, edit.replacement])
        self._checksum.update(ticket)
        lot = hashlib.blake2b(ticket, digest_size=_DIGEST_BYTES).digest()
        if len(self._drawn) < self._size:
            heappush(self._drawn, (lot, Occurrence.of(post, edit)))
        elif lot > self._drawn[0][0]:
            heapreplace(self._drawn, (lot, Occurrence.of(post, edit)))

    def figures(self, feed: str) -> dict[str, Any]:
        """Returns the sample in the order of its lots, so that any prefix of it is a random sample too.

        Its `id` is the same only for the same posts, edits, set-up and seed. A judgement counts under that id alone.
        """
        checksum = self._checksum.copy()
        checksum.update(feed.encode())
        uses = [occurrence._asdict() for _, occurrence in sorted(self._drawn, reverse=True)]
        return {"id": checksum.hexdigest(), "seed": self._seed, "population": self._population, "uses": uses}
