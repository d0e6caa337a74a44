"""Sums up the mentions of each product."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from lexnorm_core import Mention

# As many as fit on a line of a terminal.
_SPELLINGS_SHOWN = 8
# This bounds the memory.
_MAX_SPELLINGS = 10_000


class MentionTotals:
    def __init__(self, products: Iterable[str]) -> None:
        self._products = list(products)
        self._posts: Counter[str] = Counter()
        self._exact: Counter[str] = Counter()
        self._spellings: defaultdict[str, Counter[str]] = defaultdict(Counter)

    def add(self, mentions: Sequence[Mention]) -> None:
        """Takes those of one post."""
        if not mentions:
            return
        self._posts.update({one.term for one in mentions})
        self._exact.update({one.term for one in mentions if one.is_exact})
        for one in mentions:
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
