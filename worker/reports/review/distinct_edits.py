"""Collects every distinct edit of a feed with a few examples, and random samples of all edits."""

import hashlib
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from heapq import heappush, heapreplace
from math import log
from typing import Any, NamedTuple

from lexnorm_core import Edit
from lexnorm_core.text.casing import folded
from lexnorm_core.text.edits import NOTATION
from lexnorm_core.text.excerpts import around
from worker.posts.post import Post

_MAX_EXAMPLES = 3
_MAX_POST_IDS = 20
_CONTEXT_CHARACTERS = 70
# Past this many, further distinct edits are only counted.
_MAX_DISTINCT_EDITS = 200_000
_RISK_WEIGHTS = {"drug": 4, "negation": 4, "clinical": 2}
# This keeps risk and frequency deciding the order among edits whose confidence is 1.
_MIN_UNCERTAINTY = 0.02


class Occurrence(NamedTuple):
    """Holds one edit in one post, with the text around it."""

    confidence: float
    before: str
    written: str
    replacement: str
    after: str
    post: str
    community: str | None

    @classmethod
    def of(cls, post: Post, edit: Edit) -> "Occurrence":
        before, after = around(post.text, edit.start, edit.end, _CONTEXT_CHARACTERS)
        confidence = round(edit.confidence, 3)
        return cls(confidence, before, edit.original, edit.replacement, after, str(post.id), post.community)


@dataclass
class _DistinctEdit:
    #: In the order in which the edits were first seen.
    number: int
    risks: list[str]
    kinds: Counter[str] = field(default_factory=Counter)
    communities: Counter[str] = field(default_factory=Counter)
    #: As strings, since JavaScript would round a long number.
    posts: list[str] = field(default_factory=list)
    #: The lowest confidence comes first.
    examples: list[Occurrence] = field(default_factory=list)
    #: The numbers of all the page's posts that have it.
    uses: list[int] = field(default_factory=list)

    def riskiness(self) -> tuple[bool, bool, float]:
        weight = 1 + sum(map(_RISK_WEIGHTS.__getitem__, self.risks))
        uncertainty = 1 - self.examples[0].confidence + _MIN_UNCERTAINTY
        return (
            bool(self.risks),
            not NOTATION.issuperset(self.kinds),
            weight * uncertainty * (1 + log(self.kinds.total())),
        )


class ReservoirSample:
    """Keeps a uniform random sample of edits, however long the feed is.

    Each edit draws its own lot. So when a decision removes some edits, the others keep their order.
    """

    def __init__(self, size: int, seed: int) -> None:
        self._size = size
        self._seed = seed
        # A heap of the highest lots.
        self._drawn: list[tuple[bytes, Occurrence]] = []
        self._population = 0

    def offer(self, post_number: int, post: Post, edit: Edit) -> None:
        self._population += 1
        lot = hashlib.blake2b(f"{self._seed} {post_number} {edit.start} {edit.end}".encode(), digest_size=16).digest()
        if len(self._drawn) < self._size:
            heappush(self._drawn, (lot, Occurrence.of(post, edit)))
        elif self._drawn and lot > self._drawn[0][0]:
            heapreplace(self._drawn, (lot, Occurrence.of(post, edit)))

    def figures(self) -> dict[str, Any]:
        """Returns the sample in the order of its lots, so that any prefix of it is a random sample too."""
        uses = [occurrence._asdict() for _, occurrence in sorted(self._drawn, reverse=True)]
        return {"population": self._population, "uses": uses}


class EditList:
    """Groups edits by what was written and its replacement, and lists the riskiest first."""

    def __init__(self, risks_of: Callable[[Edit], list[str]]) -> None:
        self._risks_of = risks_of
        self._distinct: dict[tuple[str, str], _DistinctEdit] = {}
        self.unlisted = 0

    def add(self, post: Post, edit: Edit, post_number: int | None) -> int:
        """Returns the number of the edit's row, or -1 if the list is full. A post that the page lacks has no number."""
        # A retyped edit is listed as it was proposed, since that is what its decision is about.
        pair = folded(edit.original), folded(str(edit.evidence.get("proposed", edit.replacement)))
        if pair not in self._distinct:
            if len(self._distinct) >= _MAX_DISTINCT_EDITS:
                self.unlisted += 1
                return -1
            self._distinct[pair] = _DistinctEdit(len(self._distinct), self._risks_of(edit))
        distinct = self._distinct[pair]
        distinct.kinds[edit.kind] += 1
        if post.community:
            distinct.communities[post.community] += 1
        if len(distinct.posts) < _MAX_POST_IDS and str(post.id) not in distinct.posts:
            distinct.posts.append(str(post.id))
        if len(distinct.examples) < _MAX_EXAMPLES or round(edit.confidence, 3) < distinct.examples[-1].confidence:
            occurrences = sorted(
                [*distinct.examples, Occurrence.of(post, edit)], key=lambda occurrence: occurrence.confidence
            )
            distinct.examples = occurrences[:_MAX_EXAMPLES]
        if post_number is not None and distinct.uses[-1:] != [post_number]:
            distinct.uses.append(post_number)
        return distinct.number

    def rows(self, *, for_page: bool) -> list[dict[str, Any]]:
        riskiest_first = sorted(self._distinct.items(), key=lambda item: item[1].riskiness(), reverse=True)
        return [
            _row(*pair, one) | ({"number": one.number, "uses": one.uses} if for_page else {"posts": one.posts})
            for pair, one in riskiest_first
        ]


def _row(written: str, replacement: str, distinct: _DistinctEdit) -> dict[str, Any]:
    return {
        "written": written,
        "replacement": replacement,
        "kinds": [kind for kind, _ in distinct.kinds.most_common()],
        "risks": distinct.risks,
        "times": distinct.kinds.total(),
        "lowest_confidence": distinct.examples[0].confidence,
        "communities": dict(distinct.communities.most_common()),
        "examples": [occurrence._asdict() for occurrence in distinct.examples],
    }
