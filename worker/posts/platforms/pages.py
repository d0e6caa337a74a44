"""Takes a page or a thread apart into its records."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from worker.posts.failures import to_invalid_post_error
from worker.posts.platforms import bluesky, envelopes, plain, reddit, twitter
from worker.posts.platforms.dispatch import is_known
from worker.posts.platforms.field_names import find_field_names
from worker.posts.platforms.paths import Shapes, get_items, get_path
from worker.posts.platforms.payload import Record, without
from worker.posts.post import Skipped
from worker.posts.prose import is_prose, unread_prose


class PageProse(dict[str, str]):
    """Holds the prose of a page that is in none of its records, by its path."""


class Page(NamedTuple):
    marks: str
    posts: str
    #: Fields to give each post, with their paths in the page.
    shared: Mapping[str, str] = {}


_PAGES = Shapes(
    Page("guild.id channel.name messages", "messages", {"channel_name": "channel.name"}),
    Page("messages.0.date id type name", "messages", {"chat_name": "name"}),
    Page("messages=[] id type", "messages"),
    Page("post_stream.posts", "post_stream.posts", {"topic_title": "title"}),
    Page("kind=Listing data.children", "data.children"),
    Page("json.data.things", "json.data.things"),
    Page("orderedItems", "orderedItems"),
    Page("ancestors descendants", "ancestors descendants"),
    Page("statuses accounts hashtags", "statuses"),
    Page("thread.post.", "thread"),
)
_LISTS_OF_POSTS = ("posts", "statuses", "items", "results", "data", "records", "messages", "reviews", "entries")
_MAY_BE_EMPTY = (*_LISTS_OF_POSTS, "comments", "value", "feed", "latest_posts", "hits.hits", "data.videos")
_WRAPPED_LISTS = ("data", "edges", "items", "nodes", "list", "comments")
# APIs keep their posts no deeper than this.
_MAX_DEPTH = 6
# If so many items of a list hold no page of posts, the others are not searched.
_SAMPLED_ITEMS = 50
_names_replies = re.compile(
    r"(?i).*(?:replies|comments|reviews)|children|answers|posts|responses|edge_\w+_comment"
).fullmatch


def flattened(record: Any, text_paths: Sequence[str] = ()) -> Iterator[Any]:
    """Yields every post and event in a record, each reply after its parent. An empty page yields `Skipped`.

    A record that has a value at one of `text_paths` is one post. One that cannot be taken apart yields its error.
    """
    waiting = [record]
    while waiting:
        one = waiting.pop()
        try:
            is_named = any(get_path(one, path) is not None for path in text_paths)
            inside = None if is_named else _split(one)
        except Exception as error:
            inside = [to_invalid_post_error(error, "reader")]
        if inside is None:
            yield one
        elif inside:
            waiting += reversed(inside)
        elif one is record:
            yield Skipped("not_a_post")


def is_readable(record: Record) -> bool:
    return plain.has_text(record) or is_known(record)


def _split(record: Any) -> list[Any] | None:
    """Returns the records inside a page or a thread, or None if the record is neither."""
    if not isinstance(record, dict) or not any(isinstance(value, dict | list) for value in record.values()):
        return None
    if thread := bluesky.split_thread(record) or reddit.split_thread(record):
        return thread
    has_text = plain.has_text(record)
    contents = None if has_text else envelopes.opened(record)
    if contents and not contents[0].is_deleted and (within := _split(contents[1])):
        return within + _rest(record, [get_path(record, contents[0].contents)])
    is_post = has_text or is_known(record)
    inside = None if is_post else _known_page(record)
    if inside is None:
        inside = _by_shape(record, is_post)
    return inside and inside + _rest(record, inside)


def _rest(page: Record, inside: list[Any]) -> list[PageProse]:
    taken = {id(value) for one in inside for value in (one, *(one.values() if isinstance(one, dict) else ()))}
    prose = unread_prose(page, taken=taken)
    return [PageProse(prose)] if prose else []


def _known_page(record: Record) -> list[Any] | None:
    if "grouped_search_result" in record:
        titles = {str(get_path(topic, "id")): get_path(topic, "title") for topic in get_items(record, "topics")}
        posts = get_items(record, "posts")
        return [_with_fields(post, {"topic_title": titles.get(str(get_path(post, "topic_id")))}) for post in posts]
    if page := next(_PAGES.of(record), None):
        shared = {name: get_path(record, path) for name, path in page.shared.items()}
        return [_with_fields(post, shared) for post in get_items(record, page.posts)]
    return twitter.split_page(record)


def _with_fields(post: Any, shared: Record) -> Any:
    return shared | post if isinstance(post, dict) else post


def _by_shape(record: Record, is_post: bool) -> list[Any] | None:
    lists = {name: items for name, value in record.items() if (items := _items_of(value))}
    has_id = "id" in record
    threads = [name for name in lists if _names_replies(name) or (name in _LISTS_OF_POSTS and not has_id)]
    threads = [name for name in threads if _has_post(lists[name])]
    replies = [reply for name in threads for reply in lists[name]]
    alone = without(record, *threads)
    # An API's "message" may only say that the request went well.
    if threads and not has_id and str(record.get("message")).lower() in ("ok", "success"):
        alone = without(alone, "message")
    if is_post and (not threads or is_readable(alone)):
        return [alone, *replies] if threads else None
    names = find_field_names(tuple(alone))
    # An opening post that has only a title.
    has_replies = any(name not in _LISTS_OF_POSTS for name in threads)
    if threads and names.title and (has_replies or has_id or names.text or names.author):
        return [alone if names.text else alone | {"body": ""}, *replies]
    if posts := _posts_below(record, _MAX_DEPTH):
        return posts
    if has_id or any(map(is_prose, record.values())):
        return None
    # The items' values may yet show their text. If not, each is reported.
    if len(lists) == 1:
        return next(iter(lists.values()))
    is_empty = not (lists or names.text) and any(get_path(record, path) == [] for path in _MAY_BE_EMPTY)
    return [] if is_empty else None


def _items_of(value: Any) -> list[Any] | None:
    """Returns a list of objects, also one that an API has wrapped as `{"data": [...]}`."""
    if isinstance(value, dict):
        value = next((value[name] for name in _WRAPPED_LISTS if isinstance(value.get(name), list)), None)
    return value if isinstance(value, list) and value and isinstance(value[0], dict) else None


def _has_post(items: list[Any]) -> bool:
    return any(isinstance(item, dict) and is_readable(item) for item in items)


def _posts_below(record: Record, depth: int) -> list[Any]:
    """Returns the items of every list that holds posts, or holds pages of them."""
    found: list[Any] = []
    for value in record.values() if depth else ():
        if isinstance(value, dict):
            found += _posts_below(value, depth - 1)
        elif isinstance(value, list):
            inner = (one for one in value[:_SAMPLED_ITEMS] if isinstance(one, dict))
            if _has_post(value) or any(_posts_below(one, depth - 1) for one in inner):
                found += value
    return found
