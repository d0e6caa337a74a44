"""Discourse forums: a topic, the latest posts, the answer to a search, or one post as a webhook sends it."""

from typing import Any

from lexnorm_core.door.reading import html_to_text
from worker.posts.platforms.payload import Found, Record, dig, listed, with_title
from worker.posts.platforms.plain import names_among
from worker.posts.post import Skipped


def read(record: Record) -> Found | Skipped | None:
    post = record["post"] if isinstance(record.get("post"), dict) else record
    # A search gives only an excerpt of each post.
    is_excerpt = "post_number" in post and not names_among(tuple(post)).text
    html = post.get("cooked", post.get("blurb") if is_excerpt else None)
    if not isinstance(html, str) or "text" in post:
        return None
    text, links = html_to_text(html)
    if post.get("post_number") == 1:
        text = with_title(post.get("topic_title"), text)
    return Found("discourse", text, post.get("id"), post.get("created_at"), "discourse", links=links)


def split(record: Record) -> list[Any] | None:
    if "grouped_search_result" in record:
        titles = {str(dig(topic, "id")): dig(topic, "title") for topic in listed(record, "topics")}
        return [_titled(post, titles.get(str(dig(post, "topic_id")))) for post in listed(record, "posts")]
    if not any(isinstance(dig(record, path), list) for path in ("post_stream.posts", "latest_posts")):
        return None
    return [_titled(post, record.get("title")) for post in listed(record, "post_stream.posts", "latest_posts")]


def _titled(post: Any, title: Any) -> Any:
    return {"topic_title": title} | post if isinstance(post, dict) and title is not None else post
