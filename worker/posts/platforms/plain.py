"""Reads table rows, and records of no known platform, by the names of their fields."""

import re
from functools import lru_cache
from typing import Any, NamedTuple

from worker.posts.platforms.payload import RawPost, Record, with_title, without
from worker.posts.time_columns import with_time_of_day

NATIVE_FIELDS = frozenset({"id", "text", "community", "created_at"})
# Each is in order of preference. Case, spaces and hyphens in a name do not matter.
USUAL_TEXT_NAMES = ("text", "body", "content", "message", "post", "comment", "review", "tweet")
_POST_NOUNS = ("comment", "tweet", "review", "message", "post", "status", "submission", "mention")
_OTHER_TEXT_NAMES = [f"{noun}{gap}{part}" for noun in _POST_NOUNS for gap in ("_", "") for part in USUAL_TEXT_NAMES[:3]]
_OTHER_TEXT_NAMES += ["selftext", "rawcontent", "textoriginal", "hit_sentence", "caption"]
TEXT_NAMES = ("full_text", *USUAL_TEXT_NAMES, *_OTHER_TEXT_NAMES)
_TITLE_NAMES = ("title", "subject", "headline", "post_title", "review_title", "thread_title", "topic_title")
_ID_NAMES = ["id", *(f"{noun}{gap}id" for noun in _POST_NOUNS for gap in ("_", ""))]
_ID_NAMES += ["uniqueid", "unique_id", "id_str", "_id", "uuid", "guid", "doc_id", "resource_id", "universalmessageid"]
# The unnamed index column that pandas writes, as Lexnorm, pandas and Parquet name it.
_ID_NAMES += ["column_1", "unnamed:_0", "__index_level_0__"]
_ID_NAMES += ["document_id", "record_id", "cid"]
_TIME_NAMES = ("created_at", "createdat", "timestamp", "created_utc", "datetime", "date", "time")
_EVENT = rf"(?:{'|'.join(_POST_NOUNS)}|created?|creation|posted|pub|publish|published|publication|submitted)"
_is_time_name = re.compile(
    rf"(?:(?:{_EVENT}_?){{0,2}}(?:date|date_?time|time|timestamp|created(?:_?at)?)|{_EVENT}_?(?:at|on)|posted|published"
    rf"|(?:date|time)_?(?:of_)?{_EVENT})(?:_utc|_\([\w+:]+\))?"
).fullmatch
_COMMUNITY_NAMES = ("community", "subreddit", "forum", "subreddit_name", "forum_name")
_PAGES = ("posts", "statuses", "items", "results", "data", "records")
_REPLIES = ("replies", "comments", "children", "answers", "posts")
_MAX_CACHED_CHARACTERS = 10_000


class FieldNames(NamedTuple):
    """Holds the name of the field for each part of a post."""

    text: str | None
    title: str | None
    id: str | None
    time: str | None
    #: These are set if the time of day, or the time zone, has a field of its own.
    clock: str | None
    zone: str | None
    community: str | None
    language: str | None


def field_name(name: str) -> str:
    """Returns the name in lower case, with underscores for spaces and hyphens."""
    return name if name in NATIVE_FIELDS else name.strip().lower().replace(" ", "_").replace("-", "_")


def find_field_names(fields: tuple[str, ...]) -> FieldNames:
    """Picks the field that holds each part of a post."""
    is_small = sum(map(len, fields)) <= _MAX_CACHED_CHARACTERS
    return _find_names(fields) if is_small else _find_names.__wrapped__(fields)


@lru_cache(256)
def _find_names(fields: tuple[str, ...]) -> FieldNames:
    given = {field_name(name): name for name in fields}

    def best(*wanted: str) -> str | None:
        return next((given[name] for name in wanted if name in given), None)

    time = best(*_TIME_NAMES, *filter(_is_time_name, given))
    return FieldNames(
        text=best(*TEXT_NAMES),
        title=best(*_TITLE_NAMES),
        id=best(*_ID_NAMES),
        time=time,
        clock=best(field_name(time).replace("date", "time")) if time and "date" in field_name(time) else None,
        zone=best("timezone", "time_zone", "tz"),
        community=best(*_COMMUNITY_NAMES),
        language=best("lang", "language"),
    )


def read(record: Record, names: FieldNames) -> RawPost:
    text, title, post_id, time, clock, _, community, language = (record.get(name or "") for name in names)
    if clock:
        time = with_time_of_day(time, clock)
    return RawPost(None, with_title(title, text), post_id, time, community, language=language)


def split(record: Record) -> list[Any] | None:
    names = find_field_names(tuple(record))
    threads = {name: posts for name in _REPLIES if (posts := _posts_in(record.get(name)))}
    replies = [reply for posts in threads.values() for reply in posts]
    if names.text:
        return [without(record, *threads), *replies] if threads else None
    # An opening post that has only a title, or calls its text a description.
    if threads and names.title and ("id" in record or "description" in record):
        return [without(record, *threads, "description") | {"body": record.get("description") or ""}, *replies]
    lists = [value for value in record.values() if isinstance(value, list) and value and isinstance(value[0], dict)]
    if len(lists) == 1 and record.keys() & set(_PAGES) and "id" not in record:
        return lists[0]
    pages = [record[name] for name in (*_PAGES, *_REPLIES) if _are_posts(record.get(name))]
    if not pages and "id" not in record and any(record.get(name) == [] for name in _PAGES):
        return []
    return [post for page in pages for post in page] or None


def _posts_in(value: Any) -> list[Any]:
    """Returns the posts in a list, or in a list that an API has wrapped as `{"data": [...]}`."""
    items = value.get("data") if isinstance(value, dict) else value
    return list(items or ()) if _are_posts(items) else []


def _are_posts(value: Any) -> bool:
    return isinstance(value, list) and any(isinstance(one, dict) and find_field_names(tuple(one)).text for one in value)
