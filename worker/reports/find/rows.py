"""The rows of `lexnorm find`: one for each mention, and in a workbook also one for each post and product."""

from collections.abc import Iterator, Mapping
from typing import Any

from lexnorm_core.text.excerpts import sentence_around
from worker.reports.find.search import Found, Hit
from worker.util.times import format_time

Row = dict[str, Any]

MENTION_COLUMNS = (
    *("product", "spelling", "confidence", "sentence", "id", "created_at", "community"),
    *("start", "end", "is_exact", "produced_by", "found_by", "copy_of", "text", "normalized", "url"),
)
POST_COLUMNS = (
    *("product", "verdict", "created_at", "text", "normalized", "spelling", "confidence", "found_by"),
    *("copy_of", "community", "id", "url"),
)


class Rows:
    def __init__(self, details: Mapping[str, Mapping[str, str]]) -> None:
        """`details` are the watch list's other columns, by product."""
        self._details = {
            product: {_apart("product", heading): cell for heading, cell in cells.items()}
            for product, cells in details.items()
        }
        self.detail_columns = tuple(dict.fromkeys(name for cells in self._details.values() for name in cells))

    def of_mentions(self, found: Found) -> Iterator[Row]:
        """The product's details follow `MENTION_COLUMNS`, and then come the post's own columns."""
        post = found.post
        own = {
            f"source_{name}" if name in self.detail_columns else _apart("source", name): value
            for name, value in post.fields.items()
            if value != post.text and (name, value) != ("url", post.url or value)
        }
        for hit in found.hits:
            yield _mention_row(found, hit) | self._details.get(hit.mention.term, {}) | own

    def of_post(self, found: Found) -> Iterator[Row]:
        """Each product's row is that of its surest mention, with the spellings of all."""
        for product in dict.fromkeys(hit.mention.term for hit in found.hits):
            hits = [hit for hit in found.hits if hit.mention.term == product]
            best = max(hits, key=lambda hit: (hit.is_sure, not hit.is_related, hit.mention.confidence))
            spellings = ", ".join(dict.fromkeys(hit.mention.written for hit in hits))
            yield _mention_row(found, best) | self._details.get(product, {}) | {"spelling": spellings}


def _mention_row(found: Found, hit: Hit) -> Row:
    post = found.post
    mention = hit.mention
    return {
        "product": mention.term,
        "spelling": mention.written,
        "confidence": round(mention.confidence, 4),
        "sentence": sentence_around(post.text, mention.start, mention.end),
        "id": post.id,
        "created_at": None if post.created_at is None else format_time(post.created_at),
        "community": post.community,
        "start": mention.start if hit.is_in_text else None,
        "end": mention.end if hit.is_in_text else None,
        "is_exact": mention.is_exact,
        "produced_by": found.produced_by,
        "found_by": hit.found_by,
        "copy_of": found.copy_of,
        "text": post.text,
        "normalized": found.normalized,
        "url": post.url or post.fields.get("url"),
    }


def _apart(prefix: str, name: str) -> str:
    """Keeps a user's column from taking the place of one of ours."""
    return f"{prefix}_{name}" if name in MENTION_COLUMNS else name
