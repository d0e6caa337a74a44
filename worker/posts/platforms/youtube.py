"""Comments from YouTube's Data API, and from Google Takeout."""

from typing import Any

from lexnorm_core.door.reading import html_to_text
from worker.posts import json_codec
from worker.posts.platforms.payload import Found, Record, dig, listed, without
from worker.posts.post import Skipped, UnusableError


def read(record: Record) -> Found | Skipped | None:
    if "comment_create_timestamp" in record:
        return _from_takeout(record)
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


def _from_takeout(row: Record) -> Found | None:
    """Its text is a run of JSON objects, one for each line, link and mention."""
    try:
        pieces = json_codec.decode(f"[{row.get('comment_text')}]")
    except UnusableError:
        return None
    texts = [dig(piece, "text") for piece in listed(pieces, "0.takeoutSegments") or pieces]
    if not any(isinstance(text, str) for text in texts):
        return None
    text = "".join(text for text in texts if isinstance(text, str))
    return Found("youtube", text, row.get("comment_id"), row["comment_create_timestamp"], "youtube")
