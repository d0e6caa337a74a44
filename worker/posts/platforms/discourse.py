"""Reads Discourse forums: a topic, the latest posts, search results, or one post from a webhook."""

from typing import Any

from lexnorm_core.internal.reading import html_to_text
from worker.posts.platforms.payload import RawPost, Record, get_items, get_path, with_title
from worker.posts.platforms.plain import find_field_names
from worker.posts.post import Skipped


def read(record: Record) -> RawPost | Skipped | None:
    post = record["post"] if isinstance(record.get("post"), dict) else record
    # A search gives only an excerpt of each post.
    is_excerpt = "post_number" in post and not find_field_names(tuple(post)).text
    html = post.get("cooked", post.get("blurb") if is_excerpt else None)
    if not isinstance(html, str) or "text" in post:
        return None
    text, links = html_to_text(html)
    if post.get("post_number") == 1:
        text = with_title(post.get("topic_title"), text)
    return RawPost("discourse", text, post.get("id"), post.get("created_at"), "discourse", links=links)


def split(record: Record) -> list[Any] | None:
    if "grouped_search_result" in record:
        titles = {str(get_path(topic, "id")): get_path(topic, "title") for topic in get_items(record, "topics")}
        return [_titled(post, titles.get(str(get_path(post, "topic_id")))) for post in get_items(record, "posts")]
    if not any(isinstance(get_path(record, path), list) for path in ("post_stream.posts", "latest_posts")):
        return None
    return [_titled(post, record.get("title")) for post in get_items(record, "post_stream.posts", "latest_posts")]


def _titled(post: Any, title: Any) -> Any:
    return {"topic_title": title} | post if isinstance(post, dict) and title is not None else post
