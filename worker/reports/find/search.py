"""Decides which posts are worth correcting, and which products each of them is about."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress
from typing import Literal, NamedTuple

from lexnorm_core import Mention, Result
from lexnorm_core.mentions.related import Link
from lexnorm_core.mentions.watch_list import WatchList
from lexnorm_core.pipeline.pipeline import Pipeline
from worker.correcting.read_posts import ReadPost
from worker.posts.post import Post
from worker.reports.find.labels import ExactNames, drug_labels
from worker.reports.find.period import Period

#: A mention with a lower confidence is more likely false than true. It gets a row, but is counted apart.
MIN_SURE = 0.5


class Hit(NamedTuple):
    #: Its `term` is the product. One in a drug column has no offsets that mean anything.
    mention: Mention
    found_by: Literal["name", "drug column", "ingredient", "sister brand"]
    is_in_text: bool = True

    @property
    def is_related(self) -> bool:
        return self.found_by in ("ingredient", "sister brand")

    @property
    def is_sure(self) -> bool:
        return self.mention.confidence >= MIN_SURE


class Found(NamedTuple):
    """A post that is about a product."""

    post: Post
    normalized: str
    produced_by: str
    hits: list[Hit]
    #: The id of the first post with this text, if this is a copy or a repost.
    copy_of: str | int | None = None


class Search:
    def __init__(
        self, watched: WatchList, related: dict[str, list[Link]], period: Period, min_confidence: float
    ) -> None:
        self._related = related
        self._period = period
        self._min_confidence = min_confidence
        self.also_watched: WatchList = {name: (name,) for name in related}
        self._names = ExactNames(watched | self.also_watched)

    def choose(self, pipeline: Pipeline, posts: Sequence[ReadPost]) -> list[bool]:
        are_timely = [self._period.holds(post.created_at) for post, _ in posts]
        may_name = iter(pipeline.may_name([reading for _, reading in compress(posts, are_timely)]))
        return [
            is_timely and (next(may_name) or any(map(self._names.products_in, drug_labels(post))))
            for (post, _), is_timely in zip(posts, are_timely, strict=True)
        ]

    def found_in(self, post: Post, result: Result) -> Found | None:
        kept = [mention for mention in result.mentions if mention.confidence >= self._min_confidence]
        hits = [hit for mention in kept for hit in self._hits_of(Hit(mention, "name"))]
        for label in drug_labels(post):
            for term in sorted(self._names.products_in(label)):
                in_column = Hit(Mention(term, 0, 0, label, 1.0, is_exact=True), "drug column", is_in_text=False)
                hits += [hit for hit in self._hits_of(in_column) if not _is_outdone(hit, hits)]
        return Found(post, result.normalized, result.produced_by, hits) if hits else None

    def _hits_of(self, hit: Hit) -> Iterator[Hit]:
        """A related name stands for each product that it belongs to."""
        if hit.mention.term not in self._related:
            yield hit
            return
        for product, relation in self._related[hit.mention.term]:
            yield Hit(replace(hit.mention, term=product, is_exact=False), relation, hit.is_in_text)


def _is_outdone(hit: Hit, earlier: list[Hit]) -> bool:
    """A drug column gets a row only if nothing else names the product as surely."""
    of_product = [one for one in earlier if one.mention.term == hit.mention.term and one.is_sure]
    return any(hit.is_related or not one.is_related for one in of_product)
