"""Sums up the edits of many posts."""

from collections import Counter, defaultdict
from collections.abc import Callable
from datetime import date, timedelta
from typing import Any

from lexnorm_core import Edit, Options, Result
from lexnorm_core.pipeline.deciding import ProductNames
from lexnorm_core.text.casing import folded
from lexnorm_core.text.edits import CORRECTIONS, NOTATION
from worker.posts.post import Post
from worker.reports.mention_totals import MentionTotals
from worker.reports.review.listing import Listing, day_of
from worker.reports.review.samples import ReservoirSample

# As many bars as fit beside the chart of kinds.
_COMMUNITIES_SHOWN = 12
# This bounds the memory, if a field that is no community is read as one.
_MAX_COMMUNITIES = 10_000
# With more points, each has too few words for a steady rate.
_MAX_CHART_POINTS = 60
_DAY_ZERO = date(1970, 1, 1)
_TOTALS = ("posts", "words", "edits", "posts_edited", "corrections", "unknown_before", "unknown_after")


class Summary:
    """Collects the report's lists and samples, and its totals and correction rates by kind, community and date."""

    def __init__(
        self, risks_of: Callable[[Edit], list[str]], options: Options, sample_size: int, seed: int, *, for_page: bool
    ) -> None:
        self._watched = options.watched
        self._products = ProductNames(self._watched, options.decisions)
        self._mentions = MentionTotals(self._watched)
        self._listing = Listing(risks_of, self._products, for_page=for_page)
        self.posts = self._listing.posts
        self._samples = {name: ReservoirSample(name, sample_size, seed) for name in ("corrections", "word_edits")}
        self._produced_by = ""
        self._totals: Counter[str] = Counter()
        self._kinds: Counter[str] = Counter()
        self._communities: dict[str, Counter[str]] = defaultdict(Counter)
        self._days: dict[int, Counter[str]] = defaultdict(Counter)

    def add(self, post: Post, result: Result) -> None:
        self._produced_by = result.produced_by
        self._count(post, result)
        self._mentions.add(result.mentions)
        self._listing.add(post, result)
        for edit in result.edits:
            if edit.kind in CORRECTIONS:
                self._samples["corrections"].offer(self._totals["posts"], post, edit, result.produced_by)
            if edit.kind not in NOTATION:
                self._samples["word_edits"].offer(self._totals["posts"], post, edit, result.produced_by)

    def figures(self) -> dict[str, Any]:
        largest = sorted(self._communities.items(), key=lambda item: -item[1]["words"])[:_COMMUNITIES_SHOWN]
        return {
            "totals": {name: self._totals[name] for name in _TOTALS},
            "edits_by_kind": dict(self._kinds.most_common()),
            "rate_by_community": {name: _rate(figures) for name, figures in largest},
            "rate_by_date": self._rate_by_date(),
            "undated_posts": self._totals["undated_posts"],
            "mentions": self._mentions.figures(),
            "produced_by": self._produced_by,
            **self._listing.figures(),
            "samples": {name: sample.figures(self.posts.feed) for name, sample in self._samples.items()},
        }

    def products(self) -> list[dict[str, Any]]:
        """Returns the products that are watched or decided on. `key` is the replacement in their spellings' rows."""
        watched = {folded(term): term for term in self._watched}
        return [
            {"key": key, "name": watched.get(key, key), "names": sorted(names), "is_watched": key in watched}
            for key, names in self._products.names.items()
        ]

    def _count(self, post: Post, result: Result) -> None:
        corrections = sum(edit.kind in CORRECTIONS for edit in result.edits)
        for_rates = {"words": result.words, "corrections": corrections}
        self._totals.update(for_rates)
        self._totals["posts"] += 1
        self._totals["edits"] += len(result.edits)
        self._totals["posts_edited"] += bool(result.edits)
        self._totals["unknown_before"] += result.unknown_before
        self._totals["unknown_after"] += result.unknown_after
        self._kinds.update(edit.kind for edit in result.edits)
        has_room = post.community in self._communities or len(self._communities) < _MAX_COMMUNITIES
        if post.community and has_room:
            self._communities[post.community].update(for_rates)
        day = day_of(post)
        if day is None:
            self._totals["undated_posts"] += 1
        else:
            self._days[day].update(for_rates)

    def _rate_by_date(self) -> dict[str, float]:
        first = min(self._days, default=0)
        last = max(self._days, default=0)
        days_in_a_period = (last - first) // _MAX_CHART_POINTS + 1
        periods: dict[int, Counter[str]] = defaultdict(Counter)
        for day, figures in sorted(self._days.items()):
            periods[day - (day - first) % days_in_a_period].update(figures)
        return {str(_DAY_ZERO + timedelta(day)): _rate(figures) for day, figures in periods.items()}


def _rate(figures: Counter[str]) -> float:
    """Returns the corrections per thousand words."""
    return round(1000 * figures["corrections"] / max(1, figures["words"]), 2)
