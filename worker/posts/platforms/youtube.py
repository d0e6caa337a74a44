"""Comments from YouTube's Data API."""

from typing import Any

from lexnorm_core.door.reading import html_to_text
from worker.posts.platforms.payload import Found, Record, dig, listed, without
from worker.posts.post import Skipped


def read(record: Record) -> Found | Skipped | None:
    comment = dig(record, "snippet.topLevelComment") or record
    text, html = dig(comment, "snippet.textOriginal"), dig(comment, "snippet.textDisplay")
    if text is None and not isinstance(html, str):
        return None
    text, links = html_to_text(html) if text is None else (text, [])
    return Found("youtube", text, dig(comment, "id"), dig(comment, "snippet.publishedAt"), "youtube", links=links)


def split(record: Record) -> list[Any] | None:
    if str(record.get("kind")).startswith("youtube#") and isinstance(record.get("items"), list):
        return listed(record, "items")
    if dig(record, "snippet.topLevelComment") and (replies := listed(record, "replies.comments")):
        return [without(record, "replies"), *replies]
    return None
