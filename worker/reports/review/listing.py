"""Sorts what was found in each post into the page's lists of edits, suggestions and spellings."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from lexnorm_core import Edit, Mention, Result, Suggestion
from lexnorm_core.pipeline.deciding import ProductNames
from lexnorm_core.text.casing import folded
from worker.posts.post import Post
from worker.reports.review.distinct_edits import CONFIDENCE_DIGITS, DistinctEdit, EditList
from worker.reports.review.packed_posts import PackedPosts, Span

_SECONDS_IN_A_DAY = 24 * 3600


class _Listed(NamedTuple):
    list_name: str
    edit: Edit
    row: DistinctEdit


class Listing:
    """The page also lists what the decisions took out, so that a reviewer can see it and take a decision back."""

    def __init__(self, risks_of: Callable[[Edit], list[str]], products: ProductNames, *, for_page: bool) -> None:
        self._risks_of = risks_of
        self._products = products
        self._for_page = for_page
        self.posts = PackedPosts()
        self._lists = {
            "edits": EditList("edit", risks_of),
            "suggestions": EditList("edit", risks_of),
            "spellings": EditList("mention", lambda _: []),
        }

    def add(self, post: Post, result: Result) -> None:
        is_kept = not self.posts.is_full or self._matters(result)
        post_number = len(self.posts) if is_kept else None
        spans: list[Span] = []
        listed = []
        for list_name, edit, is_made in self._found_in(result):
            row = self._lists[list_name].add(post, edit, post_number)
            confidence = round(edit.confidence, CONFIDENCE_DIGITS)
            row_number = row.number if row else None
            spans.append((list_name, row_number, edit.start, edit.end, edit.replacement, confidence, int(is_made)))
            if row:
                listed.append(_Listed(list_name, edit, row))
        mentions = [one for one in listed if one.list_name == "spellings"]
        for mention in mentions:
            mention.row.mentions.append((len(self.posts), day_of(post), mention.edit.kind == "exact"))
        self._link(mentions, listed)
        self.posts.add(post, spans, is_kept=is_kept)

    def figures(self) -> dict[str, Any]:
        lists = {name: found.rows(for_page=self._for_page) for name, found in self._lists.items()}
        lists["spellings"].sort(key=lambda row: (row["replacement"], -row["times"]))
        return lists | {"unlisted_edits": self._lists["edits"].unlisted}

    def _matters(self, result: Result) -> bool:
        """Returns whether a post is kept even when the page is full."""
        return bool(result.suggestions or result.mentions or result.rejected) or any(map(self._risks_of, result.edits))

    def _found_in(self, result: Result) -> Iterable[tuple[str, Edit, bool]]:
        """Yields each finding with the name of its list, and whether it is an edit that was made."""
        for edit in result.edits:
            yield "edits", edit, True
        others: list[Edit | Suggestion | Mention] = [*result.suggestions, *result.mentions]
        if self._for_page:
            others += result.rejected
        # A rejected mention may be there twice. The later one is the matcher's own.
        unique = {(name, edit.start, edit.end, folded(edit.replacement)): edit for name, edit in map(_as_edit, others)}
        for (list_name, *_), edit in unique.items():
            yield list_name, edit, False

    def _link(self, mentions: list[_Listed], listed: list[_Listed]) -> None:
        """Links each mention with the edits and suggestions that rewrite it to its product."""
        if not mentions:
            return
        by_offset: dict[int, list[_Listed]] = {}
        for mention in mentions:
            for offset in range(mention.edit.start, mention.edit.end):
                by_offset.setdefault(offset, []).append(mention)
        for list_name, edit, row in listed:
            if list_name == "spellings":
                continue
            overlapping = [mention for offset in range(edit.start, edit.end) for mention in by_offset.get(offset, ())]
            products = self._products.written_by(edit) if overlapping else set()
            for mention in overlapping:
                _, _, product = mention.row.subject
                if product in products:
                    row.links.add((mention.list_name, mention.row.number))
                    mention.row.links.add((list_name, row.number))


def day_of(post: Post) -> int | None:
    """Returns the days from 1970 to the post, in UTC."""
    return None if post.created_at is None else int(post.created_at // _SECONDS_IN_A_DAY)


def _as_edit(found: Edit | Suggestion | Mention) -> tuple[str, Edit]:
    """Returns the name of a finding's list, and the finding as an edit. A mention's replacement is its product."""
    if isinstance(found, Suggestion):
        edit = Edit(found.start, found.end, found.original, found.replacement, "suggestion", found.confidence)
        return "suggestions", edit
    if isinstance(found, Mention):
        kind = "exact" if found.is_exact else "recovered"
        return "spellings", Edit(found.start, found.end, found.written, found.term, kind, found.confidence)
    return "edits", found
