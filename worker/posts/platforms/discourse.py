"""Discourse forums: a topic, the latest posts, or one post as a webhook sends it."""

from typing import Any

from lexnorm_core.door.reading import html_to_text
from worker.posts.platforms.payload import Found, Record, dig, listed, with_title
from worker.posts.post import Skipped


def read(record: Record) -> Found | Skipped | None:
    post = record["post"] if isinstance(record.get("post"), dict) else record
    if not isinstance(post.get("cooked"), str) or "text" in post:
        return None
    text, links = html_to_text(post["cooked"])
    if post.get("post_number") == 1:
        text = with_title(post.get("topic_title"), text)
    return Found("discourse", text, post.get("id"), post.get("created_at"), "discourse", links=links)


def split(record: Record) -> list[Any] | None:
    if not any(isinstance(dig(record, path), list) for path in ("post_stream.posts", "latest_posts")):
        return None
    title = {"topic_title": record["title"]} if "title" in record else {}
    posts = listed(record, "post_stream.posts", "latest_posts")
    return [title | post if isinstance(post, dict) else post for post in posts]
