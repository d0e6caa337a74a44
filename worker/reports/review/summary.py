"""Sums up the edits of many posts."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from datetime import date, timedelta
from typing import Any

from lexnorm_core import Edit, Result
from lexnorm_core.text.edits import CORRECTIONS, NOTATION
from worker.posts.post import Post
from worker.reports.finding import MentionTotals
from worker.reports.review.distinct_edits import EditList, ReservoirSample
from worker.reports.review.packed_posts import PackedPosts, Place

_DOUBTFUL_BELOW = 0.95
_EDITS_SHOWN = 40
_COMMUNITIES_SHOWN = 12
_MAX_COMMUNITIES = 10_000
_MAX_CHART_POINTS = 60
_DAY = 24 * 3600


class Summary:
    """Collects the report's lists and samples, and its totals and correction rates by kind, community and date."""

    def __init__(
        self, risks_of: Callable[[Edit], list[str]], products: Iterable[str], sample_size: int, seed: int
    ) -> None:
        self._risks_of = risks_of
        self._mentions = MentionTotals(products)
        self.posts = PackedPosts()
        self._lists = {
            "edits": EditList(risks_of),
            "suggestions": EditList(risks_of),
            "spellings": EditList(lambda _: []),
        }
        self._samples = {
            name: ReservoirSample(sample_size, seed + at) for at, name in enumerate(("corrections", "word_edits"))
        }
        #: By the number of a spelling's row, its mentions on each day.
        self._mention_days: defaultdict[int, Counter[int]] = defaultdict(Counter)
        self._produced_by = ""
        self._totals: Counter[str] = Counter()
        self._kinds: Counter[str] = Counter()
        self._communities: dict[str, Counter[str]] = defaultdict(Counter)
        self._days: dict[int, Counter[str]] = defaultdict(Counter)

    def add(self, post: Post, result: Result) -> None:
        corrections = [edit for edit in result.edits if edit.kind in CORRECTIONS]
        figures = {"posts": 1, "words": result.words, "corrections": len(corrections)}
        unknown = {"unknown_before": result.unknown_before, "unknown_after": result.unknown_after}
        self._totals.update(figures | unknown | {"edits": len(result.edits), "posts_edited": int(bool(result.edits))})
        self._kinds.update(edit.kind for edit in result.edits)
        if post.community and (post.community in self._communities or len(self._communities) < _MAX_COMMUNITIES):
            self._communities[post.community].update(figures)
        if post.created_at is not None:
            self._days[int(post.created_at // _DAY)].update(figures)
        self._mentions.add(result)
        self._produced_by = result.produced_by
        for edit in corrections:
            self._samples["corrections"].offer(self._totals["posts"], post, edit)
        for edit in result.edits:
            if edit.kind not in NOTATION:
                self._samples["word_edits"].offer(self._totals["posts"], post, edit)
        self._list(post, result)

    def _list(self, post: Post, result: Result) -> None:
        is_kept = (
            not self.posts.is_full
            or bool(result.suggestions or result.mentions)
            or any(map(self._risks_of, result.edits))
        )
        places: list[Place] = []
        for name, edits in _as_edits(result).items():
            for edit in edits:
                number = self._lists[name].add(post, edit, len(self.posts) if is_kept else None)
                places.append((name, number, edit.start, edit.end, edit.replacement, round(edit.confidence, 3)))
                if name == "spellings" and post.created_at is not None:
                    self._mention_days[number][int(post.created_at // _DAY)] += 1
        self.posts.add(post, places, is_kept=is_kept)

    def figures(self, *, for_page: bool = False) -> dict[str, Any]:
        listed: dict[str, Any] = {name: found.rows(for_page=for_page) for name, found in self._lists.items()}
        for row in listed["spellings"] if for_page else ():
            row["days"] = list(self._mention_days[row["number"]].items())
        listed["spellings"].sort(key=lambda row: (row["replacement"], -row["times"]))
        listed["unlisted_edits"] = self._lists["edits"].unlisted
        listed["samples"] = {name: sample.figures() for name, sample in self._samples.items()}
        rows = [_in_brief(row) for row in listed["edits"] if row["kinds"][0] in CORRECTIONS]
        doubtful = [row for row in rows if row["lowest_confidence"] < _DOUBTFUL_BELOW]
        largest = sorted(self._communities.items(), key=lambda item: -item[1]["words"])[:_COMMUNITIES_SHOWN]
        names = ("posts", "words", "edits", "posts_edited", "corrections", "unknown_before", "unknown_after")
        return {
            "totals": {name: self._totals[name] for name in names},
            "edits_by_kind": dict(self._kinds.most_common()),
            "rate_by_community": {name: _rate(figures) for name, figures in largest},
            "rate_by_date": self._rate_by_date(),
            "top": sorted(rows, key=lambda row: -row["times"])[:_EDITS_SHOWN],
            "doubtful": sorted(doubtful, key=lambda row: row["lowest_confidence"])[:_EDITS_SHOWN],
            "mentions": self._mentions.figures(),
            "produced_by": self._produced_by,
            **listed,
        }

    def _rate_by_date(self) -> dict[str, float]:
        first = min(self._days, default=0)
        span = (max(self._days, default=0) - first) // _MAX_CHART_POINTS + 1
        periods: dict[int, Counter[str]] = defaultdict(Counter)
        for day, figures in sorted(self._days.items()):
            periods[day - (day - first) % span].update(figures)
        return {str(date(1970, 1, 1) + timedelta(day)): _rate(figures) for day, figures in periods.items()}


def _as_edits(result: Result) -> dict[str, Iterable[Edit]]:
    """The page lists suggestions and mentions as it does edits. A mention's replacement is its product."""
    suggested = [
        Edit(one.start, one.end, one.original, one.replacement, "suggestion", one.confidence)
        for one in result.suggestions
    ]
    mentioned = [
        Edit(one.start, one.end, one.written, one.term, "exact" if one.is_exact else "recovered", one.confidence)
        for one in result.mentions
    ]
    return {"edits": result.edits, "suggestions": suggested, "spellings": mentioned}


def _in_brief(row: dict[str, Any]) -> dict[str, Any]:
    examples = [(use["before"], use["written"], use["after"]) for use in row["examples"][:2]]
    kept = {name: row[name] for name in ("written", "replacement", "times", "lowest_confidence")}
    return kept | {"kind": row["kinds"][0], "examples": examples}


def _rate(figures: Counter[str]) -> float:
    """Returns the corrections per thousand words."""
    return round(1000 * figures["corrections"] / max(1, figures["words"]), 2)
