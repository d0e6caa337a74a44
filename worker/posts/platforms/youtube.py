"""Reads comments from YouTube's Data API, and from Google Takeout."""

import re
from typing import Any

from worker.posts import json_codec
from worker.posts.html_text import html_to_text
from worker.posts.platforms.payload import RawPost, Record, Thread, get_items, get_path, without
from worker.posts.post import InvalidPostError, Skipped

# `textDisplay` is plain text if that was asked for. As HTML, it has no line end and no bare "<" or "&".
_is_html = re.compile(r"""(?:[^<&\n]|</?(?:br|b|i|s|del|a)(?: [^<>]*)?/?>|&#?\w+;)*+""").fullmatch


def read(record: Record) -> RawPost | Skipped | None:
    if "comment_create_timestamp" in record:
        return _from_takeout(record)
    comment = get_path(record, "snippet.topLevelComment") or record
    text = get_path(comment, "snippet.textOriginal")
    html = get_path(comment, "snippet.textDisplay")
    if text is None and not isinstance(html, str):
        return None
    text, links = (text, []) if text is not None else html_to_text(html) if _is_html(html) else (html, [])
    time = get_path(comment, "snippet.publishedAt")
    author = get_path(comment, "snippet.authorChannelId.value")
    comment_id = get_path(comment, "id")
    video = get_path(comment, "snippet.videoId")
    url = video and f"https://www.youtube.com/watch?v={video}&lc={comment_id}"
    is_edit = get_path(comment, "snippet.updatedAt") not in (None, time)
    return RawPost("youtube", text, comment_id, time, "youtube", links=links, author=author, url=url, is_edit=is_edit)


def split(record: Record) -> list[Any] | None:
    if str(record.get("kind")).startswith("youtube#") and isinstance(record.get("items"), list):
        return get_items(record, "items")
    if get_path(record, "snippet.topLevelComment") and (replies := get_items(record, "replies.comments")):
        return Thread([without(record, "replies"), *replies])
    return None


def _from_takeout(row: Record) -> RawPost | None:
    """Reads a Takeout row, whose text is a run of JSON objects: one for each line, link and mention."""
    try:
        pieces = json_codec.decode(f"[{row.get('comment_text')}]")
    except InvalidPostError:
        return None
    texts = [get_path(piece, "text") for piece in get_items(pieces, "0.takeoutSegments") or pieces]
    if not any(isinstance(text, str) for text in texts):
        return None
    text = "".join(text for text in texts if isinstance(text, str))
    return RawPost(
        "youtube", text, row.get("comment_id"), row["comment_create_timestamp"], "youtube", author=row.get("channel_id")
    )
