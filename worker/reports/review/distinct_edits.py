"""Collects every distinct edit of a feed, with a few examples."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from math import log
from operator import attrgetter
from typing import Any, NamedTuple

from lexnorm_core import Edit
from lexnorm_core.decisions import Subject, subject_of
from lexnorm_core.text.edits import NOTATION
from lexnorm_core.text.excerpts import around
from worker.posts.post import Post

# A row stays short enough to judge at a glance. The page fetches further uses from the posts.
_MAX_EXAMPLES = 3
# `--json` has no posts, so it names a few for each edit.
_MAX_POST_IDS = 20
# About a line of the page, on the two sides together.
_CONTEXT_CHARACTERS = 70
# This bounds the memory. Past it, further distinct edits are only counted.
_MAX_DISTINCT_EDITS = 200_000
# A wrong drug or a lost negation changes what a post reports. A wrong clinical word more often only blurs it.
_RISK_WEIGHTS = {"drug": 4, "negation": 4, "clinical": 2}
# This keeps risk and frequency deciding the order among edits whose confidence is 1.
_MIN_UNCERTAINTY = 0.02
# The page shows no more, and every digit adds to its size.
CONFIDENCE_DIGITS = 3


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
        confidence = round(edit.confidence, CONFIDENCE_DIGITS)
        return cls(confidence, before, edit.original, edit.replacement, after, str(post.id), post.community)


@dataclass
class DistinctEdit:
    """One row of the page."""

    subject: Subject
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
    #: The list and the number of each row that is about the same words of a post.
    links: set[tuple[str, int]] = field(default_factory=set)
    #: For a spelling, each mention's post number, its day if the post is dated, and whether it is exact.
    mentions: list[tuple[int, int | None, bool]] = field(default_factory=list)

    def add(self, post: Post, edit: Edit, post_number: int | None) -> None:
        self.kinds[edit.kind] += 1
        if post.community:
            self.communities[post.community] += 1
        if len(self.posts) < _MAX_POST_IDS and str(post.id) not in self.posts:
            self.posts.append(str(post.id))
        confidence = round(edit.confidence, CONFIDENCE_DIGITS)
        if len(self.examples) < _MAX_EXAMPLES or confidence < self.examples[-1].confidence:
            self.examples.append(Occurrence.of(post, edit))
            self.examples.sort(key=attrgetter("confidence"))
            del self.examples[_MAX_EXAMPLES:]
        if post_number is not None and self.uses[-1:] != [post_number]:
            self.uses.append(post_number)

    def riskiness(self) -> tuple[bool, bool, float]:
        changes_a_word = not NOTATION.issuperset(self.kinds)
        weight = 1 + sum(_RISK_WEIGHTS[risk] for risk in self.risks)
        uncertainty = 1 - self.examples[0].confidence + _MIN_UNCERTAINTY
        frequency = 1 + log(self.kinds.total())
        return bool(self.risks), changes_a_word, weight * uncertainty * frequency

    def figures(self, *, for_page: bool) -> dict[str, Any]:
        _, written, replacement = self.subject
        figures = {
            "written": written,
            "replacement": replacement,
            "kinds": [kind for kind, _ in self.kinds.most_common()],
            "risks": self.risks,
            "times": self.kinds.total(),
            "lowest_confidence": self.examples[0].confidence,
            "communities": dict(self.communities.most_common()),
            "examples": [occurrence._asdict() for occurrence in self.examples],
        }
        if not for_page:
            return figures | {"posts": self.posts}
        return figures | {
            "subject": self.subject,
            "number": self.number,
            "uses": self.uses,
            "links": sorted(self.links),
            "mentions": self.mentions,
        }


class EditList:
    """Groups edits by the subject that a decision on them would have."""

    def __init__(self, target: str, risks_of: Callable[[Edit], list[str]]) -> None:
        self._target = target
        self._risks_of = risks_of
        self._rows: dict[Subject, DistinctEdit] = {}
        self.unlisted = 0

    def add(self, post: Post, edit: Edit, post_number: int | None) -> DistinctEdit | None:
        """Returns the edit's row, or None if the list is full. A post that the page lacks has no number."""
        # A retyped edit is listed as it was proposed, since that is what its decision is about.
        proposed = str(edit.evidence.get("proposed", edit.replacement))
        subject = subject_of(self._target, edit.original, proposed)
        if subject not in self._rows:
            if len(self._rows) >= _MAX_DISTINCT_EDITS:
                self.unlisted += 1
                return None
            self._rows[subject] = DistinctEdit(subject, len(self._rows), self._risks_of(edit))
        row = self._rows[subject]
        row.add(post, edit, post_number)
        return row

    def rows(self, *, for_page: bool) -> list[dict[str, Any]]:
        riskiest_first = sorted(self._rows.values(), key=DistinctEdit.riskiness, reverse=True)
        return [row.figures(for_page=for_page) for row in riskiest_first]
