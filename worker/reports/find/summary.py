"""Counts the posts about each product: in all for the terminal, and by week for the workbook."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date

from lexnorm_core.mentions.watch_list import WatchList
from worker.reports.find.period import Period
from worker.reports.find.search import Found, Hit
from worker.reports.mention_totals import MentionTotals
from worker.util.terminal import counted

_FIGURES = ("posts", "missed_by_exact_search", "doubtful", "ingredient_or_sister_brand", "copies")
WEEK_COLUMNS = ("product", "week", *_FIGURES)
_HEADER = ("PRODUCT", "POSTS", "MISSED BY AN EXACT SEARCH", "DOUBTFUL", "RELATED", "COPIES", "OTHER SPELLINGS")
# A longer watch list is summed up, and its products with no post are not listed one by one.
_MAX_PRODUCTS_LISTED = 30


class Summary:
    def __init__(self, watched: WatchList, period: Period, *, includes_related: bool) -> None:
        self._watched = watched
        self.period = period
        self._includes_related = includes_related
        self._spellings = MentionTotals(watched)
        #: By product, and then by week. Posts with no time are under None.
        self._weeks: defaultdict[str, defaultdict[date | None, Counter[str]]] = defaultdict(
            lambda: defaultdict(Counter)
        )
        self._undated = 0

    def add(self, found: Found) -> None:
        time = found.post.created_at
        week = None if time is None else self.period.week_of(time)
        for product in {hit.mention.term for hit in found.hits}:
            hits = [hit for hit in found.hits if hit.mention.term == product]
            self._weeks[product][week].update(self._figures_of(hits, is_copy=found.copy_of is not None))
        written = self.as_written(found).hits
        if found.copy_of is None:
            self._spellings.add([hit.mention for hit in written if hit.is_sure and not hit.is_related])
        self._undated += time is None and bool(written)

    def as_written(self, found: Found) -> Found:
        """Returns a post with the hits that get a row."""
        return found._replace(hits=list(filter(self._is_written, found.hits)))

    def _is_written(self, hit: Hit) -> bool:
        return self._includes_related or not hit.is_related

    def _figures_of(self, hits: list[Hit], *, is_copy: bool) -> list[str]:
        """Returns the figures that one post adds to, for one product."""
        written = list(filter(self._is_written, hits))
        if is_copy:
            return ["copies"] if written else []
        sure = [hit for hit in hits if hit.is_sure]
        figures = ["ingredient_or_sister_brand"] if sure and all(hit.is_related for hit in sure) else []
        if any(hit.is_sure for hit in written):
            is_exact = any(hit.mention.is_exact for hit in written)
            return [*figures, "posts"] if is_exact else [*figures, "posts", "missed_by_exact_search"]
        return [*figures, "doubtful"] if written else figures

    def week_rows(self) -> Iterator[list[object]]:
        """A product with no post has one row of zeros."""
        for product in self._watched:
            weeks: dict[date | None, Counter[str]] = self._weeks.get(product) or {None: Counter()}
            for week in sorted(weeks, key=lambda week: week or date.max):
                no_week = "no date" if weeks[week] else None
                yield [product, week or no_week, *(weeks[week][name] for name in _FIGURES)]

    def table(self) -> tuple[tuple[str, ...], list[tuple[object, ...]]]:
        """Returns the header and the rows for a terminal."""
        rows: list[tuple[object, ...]] = []
        for figures in self._spellings.figures():
            product = figures["product"]
            totals = self._totals_of(product)
            if totals or len(self._watched) <= _MAX_PRODUCTS_LISTED:
                rows.append((product, *(totals[name] for name in _FIGURES), ", ".join(figures["spellings"])))
        return _HEADER, rows

    def notes(self) -> Iterator[str]:
        totals = list(map(self._totals_of, self._watched))
        unnamed = sum(not of_product for of_product in totals)
        if unnamed and len(self._watched) > _MAX_PRODUCTS_LISTED:
            yield f"No post names the other {unnamed:,} products."
        if any(of_product["ingredient_or_sister_brand"] for of_product in totals):
            advice = "They are among the POSTS" if self._includes_related else "Give --related to include them"
            yield f"RELATED posts name only the product's ingredient or a sister brand. {advice}."
        if self._undated and self.period.is_bounded:
            yield f"Posts with no time may be of any week, and are kept: {self._undated:,}."

    def _totals_of(self, product: str) -> Counter[str]:
        return sum(self._weeks.get(product, {}).values(), Counter())


def what_is_looked_for(watched: WatchList, carried: tuple[str, ...]) -> Iterator[str]:
    names = sum(map(len, watched.values()))
    yield f"Looking for {counted(len(watched), 'product')}, by {counted(names, 'name')}:"
    for product, of_product in list(watched.items())[:_MAX_PRODUCTS_LISTED]:
        others = [name for name in of_product if name != product]
        yield f"  {product} = {', '.join(others)}" if others else f"  {product}"
    if len(watched) > _MAX_PRODUCTS_LISTED:
        yield f"  and {len(watched) - _MAX_PRODUCTS_LISTED:,} more"
    if carried:
        yield f"These columns hold no names, and are copied into each row: {', '.join(carried)}."
