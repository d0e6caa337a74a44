"""Turns mentions into rows, and sums them up by product."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any

from lexnorm_core import Result
from lexnorm_core.text.excerpts import sentence_around
from worker.posts.post import Post
from worker.util.times import format_time

_OF_THE_POST = ("id", "created_at", "community")
COLUMNS = ("product", "spelling", "confidence", "sentence", *_OF_THE_POST, "start", "end", "is_exact", "produced_by")
_SPELLINGS_SHOWN = 8
_MAX_SPELLINGS = 10_000


def mention_rows(post: Post, result: Result) -> list[dict[str, Any]]:
    """Returns a row for each mention. The post's own columns follow `COLUMNS`, but for its text."""
    if not result.mentions:
        return []
    created_at = None if post.created_at is None else format_time(post.created_at)
    own = {
        f"source_{name}" if name in COLUMNS else name: value
        for name, value in post.fields.items()
        if value != post.text
    }
    rows = []
    for one in result.mentions:
        found = one.term, one.written, round(one.confidence, 4), sentence_around(result.text, one.start, one.end)
        values = *found, post.id, created_at, post.community, one.start, one.end, one.is_exact, result.produced_by
        rows.append(dict(zip(COLUMNS, values, strict=True)) | own)
    return rows


class MentionTotals:
    def __init__(self, products: Iterable[str]) -> None:
        self._products = list(products)
        self._posts: Counter[str] = Counter()
        self._exact: Counter[str] = Counter()
        self._spellings: defaultdict[str, Counter[str]] = defaultdict(Counter)

    def add(self, result: Result) -> None:
        if not result.mentions:
            return
        self._posts.update({one.term for one in result.mentions})
        self._exact.update({one.term for one in result.mentions if one.is_exact})
        for one in result.mentions:
            spellings = self._spellings[one.term]
            written = " ".join(one.written.lower().split())
            if not one.is_exact and (written in spellings or len(spellings) < _MAX_SPELLINGS):
                spellings[written] += 1

    def figures(self) -> list[dict[str, Any]]:
        """Returns each product's figures, with its commonest inexact spellings."""
        return [
            {
                "product": product,
                "posts": self._posts[product],
                "missed_by_exact_search": self._posts[product] - self._exact[product],
                "spellings": [written for written, _ in self._spellings[product].most_common(_SPELLINGS_SHOWN)],
            }
            for product in self._products
        ]

    def table(self) -> tuple[tuple[str, ...], list[tuple[object, ...]]]:
        """Returns the header and the rows for a terminal."""
        header = "PRODUCT", "POSTS", "MISSED BY AN EXACT SEARCH", "OTHER SPELLINGS"
        return header, [(*list(row.values())[:3], ", ".join(row["spellings"])) for row in self.figures()]
