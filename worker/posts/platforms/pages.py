"""Finds the lists of posts in a page or a thread of no known platform, by their shape."""

import re
from collections.abc import Callable
from typing import Any

from worker.posts.platforms.field_names import find_field_names
from worker.posts.platforms.payload import Record, without

IsPost = Callable[[Record], bool]

_PAGES = frozenset({"posts", "statuses", "items", "results", "data", "records", "messages", "reviews", "entries"})
_WRAPPED_LISTS = ("data", "edges", "items", "nodes", "list")
# Bounds the search of a record that holds no post.
_MAX_DEPTH = 6
_SAMPLED_ITEMS = 50
_names_replies = re.compile(
    r"(?i).*(?:replies|comments|reviews)|children|answers|posts|responses|edge_\w+_comment"
).fullmatch


def split(record: Record, is_post: IsPost, *, is_event: bool) -> list[Any] | None:
    lists = {name: items for name, value in record.items() if (items := _items_of(value))}
    has_id = "id" in record
    threads = {
        name: items
        for name, items in lists.items()
        if (_names_replies(name) or (name in _PAGES and not has_id)) and _has_post(items, is_post)
    }
    replies = [reply for items in threads.values() for reply in items]
    # An API's "message" may only say that the request went well.
    if threads and not has_id and str(record.get("message")).lower() in ("ok", "success"):
        record = without(record, "message")
    if is_post(without(record, *threads)):
        return [without(record, *threads), *replies] if threads else None
    # An opening post that has only a title.
    if threads and has_id and find_field_names(tuple(record)).title:
        return [without(record, *threads) | {"body": ""}, *replies]
    if posts := _posts_below(record, is_post, _MAX_DEPTH):
        return posts
    if has_id or is_event or any(map(_may_be_prose, record.values())):
        return None
    # The items' values may yet show their text. If not, each is reported.
    if len(lists) == 1:
        return next(iter(lists.values()))
    is_empty = [] in map(record.get, _PAGES) and not (lists or find_field_names(tuple(record)).text)
    return [] if is_empty else None


def _items_of(value: Any) -> list[Any] | None:
    """Returns a list of objects, also one that an API has wrapped as `{"data": [...]}`."""
    if isinstance(value, dict):
        value = next((value[name] for name in _WRAPPED_LISTS if isinstance(value.get(name), list)), None)
    return value if isinstance(value, list) and value and isinstance(value[0], dict) else None


def _has_post(items: list[Any], is_post: IsPost) -> bool:
    return any(isinstance(item, dict) and is_post(item) for item in items)


def _posts_below(record: Record, is_post: IsPost, depth: int) -> list[Any]:
    """Returns the items of every list that holds posts, or holds pages of them."""
    found: list[Any] = []
    for value in record.values() if depth else ():
        if isinstance(value, dict):
            found += _posts_below(value, is_post, depth - 1)
        elif isinstance(value, list):
            inner = (one for one in value[:_SAMPLED_ITEMS] if isinstance(one, dict))
            if _has_post(value, is_post) or any(_posts_below(one, is_post, depth - 1) for one in inner):
                found += value
    return found


def _may_be_prose(value: Any) -> bool:
    return isinstance(value, str) and value.count(" ") > 1
