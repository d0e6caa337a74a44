"""Sums up the corrections of many posts, in bounded memory."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any

from lexnorm_core import Edit, Result
from lexnorm_core.text.edits import CORRECTIONS
from worker.posts.post import Post

_DOUBTFUL_BELOW = 0.95
_SHOWN, _EXAMPLES, _CONTEXT, _COMMUNITIES = 40, 2, 60, 15
_MOST_CORRECTIONS, _MOST_COMMUNITIES = 100_000, 10_000
_MOST_POINTS = 60
_DAY = 24 * 3600


@dataclass
class _Correction:
    times: int = 0
    # The least sure uses: (confidence, text before, as written, text after).
    examples: list[tuple[float, str, str, str]] = field(default_factory=list)


class Summary:
    def __init__(self) -> None:
        self._totals: Counter[str] = Counter()
        self._kinds: Counter[str] = Counter()
        self._communities: dict[str, Counter[str]] = defaultdict(Counter)
        self._days: dict[int, Counter[str]] = defaultdict(Counter)
        self._corrections: dict[tuple[str, str, str], _Correction] = defaultdict(_Correction)

    def add(self, post: Post, result: Result) -> None:
        corrections = [edit for edit in result.edits if edit.kind in CORRECTIONS]
        figures = {"posts": 1, "words": result.words, "corrections": len(corrections)}
        unknown = {"unknown_before": result.unknown_before, "unknown_after": result.unknown_after}
        self._totals.update(figures | unknown | {"edits": len(result.edits), "posts_edited": int(bool(result.edits))})
        self._kinds.update(edit.kind for edit in result.edits)
        if post.community and (post.community in self._communities or len(self._communities) < _MOST_COMMUNITIES):
            self._communities[post.community].update(figures)
        if post.created_at is not None:
            self._days[int(post.created_at // _DAY)].update(figures)
        for edit in corrections:
            self._note(result.text, edit)

    def _note(self, text: str, edit: Edit) -> None:
        key = (edit.original.lower(), edit.replacement.lower(), edit.kind)
        if key in self._corrections or len(self._corrections) < _MOST_CORRECTIONS:
            correction = self._corrections[key]
            before, after = text[max(0, edit.start - _CONTEXT) : edit.start], text[edit.end : edit.end + _CONTEXT]
            correction.times += 1
            correction.examples = sorted({*correction.examples, (edit.confidence, before, edit.original, after)})[
                :_EXAMPLES
            ]

    def figures(self) -> dict[str, Any]:
        rows: list[dict[str, Any]] = [
            {
                "written": written,
                "replacement": replacement,
                "kind": kind,
                "times": correction.times,
                "lowest_confidence": round(correction.examples[0][0], 3),
                "examples": [example[1:] for example in correction.examples],
            }
            for (written, replacement, kind), correction in self._corrections.items()
        ]
        doubtful = [row for row in rows if row["lowest_confidence"] < _DOUBTFUL_BELOW]
        largest = sorted(self._communities.items(), key=lambda item: -item[1]["words"])[:_COMMUNITIES]
        names = ("posts", "words", "edits", "posts_edited", "corrections", "unknown_before", "unknown_after")
        return {
            "totals": {name: self._totals[name] for name in names},
            "edits_by_kind": dict(self._kinds.most_common()),
            "rate_by_community": {name: _rate(figures) for name, figures in largest},
            "rate_by_date": self._rate_by_date(),
            "top": sorted(rows, key=lambda row: -row["times"])[:_SHOWN],
            "doubtful": sorted(doubtful, key=lambda row: row["lowest_confidence"])[:_SHOWN],
        }

    def _rate_by_date(self) -> dict[str, float]:
        first = min(self._days, default=0)
        span = (max(self._days, default=0) - first) // _MOST_POINTS + 1
        periods: dict[int, Counter[str]] = defaultdict(Counter)
        for day, figures in sorted(self._days.items()):
            periods[day - (day - first) % span].update(figures)
        return {str(date(1970, 1, 1) + timedelta(day)): _rate(figures) for day, figures in periods.items()}


def _rate(figures: Counter[str]) -> float:
    """Corrections in a thousand words."""
    return round(1000 * figures["corrections"] / max(1, figures["words"]), 2)
