"""Reads Discourse forums: a topic, the latest posts, search results, or one post from a webhook."""

from typing import Any

from worker.posts.html_text import html_to_text
from worker.posts.platforms.field_names import find_field_names
from worker.posts.platforms.payload import RawPost, Record, get_first, get_items, get_path, with_title
from worker.posts.post import Skipped

# The types of a small action, such as closing a topic, and of a whisper.
_STAFF_NOTES = (3, 4)
# Quoted posts, previews of links, and the captions of pictures: each a tag and one of its classes.
_NOT_THE_WRITERS = (("aside", "quote"), ("aside", "onebox"), ("div", "meta"))


def read(record: Record) -> RawPost | Skipped | None:
    post = record["post"] if isinstance(record.get("post"), dict) else record
    # A search gives only an excerpt of each post.
    is_excerpt = "post_number" in post and not find_field_names(tuple(post)).text
    html = post.get("cooked", post.get("blurb") if is_excerpt else None)
    if not isinstance(html, str) or "text" in post:
        return None
    if "post_number" in post and post.get("post_type") in _STAFF_NOTES:
        return Skipped("not_a_post", is_certain=True)
    text, links = html_to_text(html, _NOT_THE_WRITERS)
    if post.get("post_number") == 1:
        text = with_title(post.get("topic_title"), text)
    author = get_first(post, "user_id", "username")
    return RawPost(
        "discourse",
        text,
        post.get("id"),
        post.get("created_at"),
        "discourse",
        links=links,
        author=author,
        url=post.get("post_url"),
        is_edit=post.get("version", 1) not in (1, "1", None),
        is_deleted="post_number" in post and bool(post.get("deleted_at") or post.get("user_deleted") is True),
    )


def split(record: Record) -> list[Any] | None:
    if "grouped_search_result" in record:
        titles = {str(get_path(topic, "id")): get_path(topic, "title") for topic in get_items(record, "topics")}
        return [_titled(post, titles.get(str(get_path(post, "topic_id")))) for post in get_items(record, "posts")]
    if not any(isinstance(get_path(record, path), list) for path in ("post_stream.posts", "latest_posts")):
        return None
    return [_titled(post, record.get("title")) for post in get_items(record, "post_stream.posts", "latest_posts")]


def _titled(post: Any, title: Any) -> Any:
    return {"topic_title": title} | post if isinstance(post, dict) and title is not None else post
