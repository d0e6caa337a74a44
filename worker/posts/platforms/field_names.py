"""Says which field of a record holds each part of a post, by the fields' names."""

import re
from functools import lru_cache
from typing import NamedTuple

NATIVE_FIELDS = frozenset({"id", "text", "community", "created_at"})
# Each is in order of preference. Case, spaces and hyphens in a name do not matter.
FULL_TEXT_NAMES = ("full_text", "fulltext")
USUAL_TEXT_NAMES = ("text", "body", "content", "message", "post", "comment", "review", "tweet")
_POST_NOUNS = ("comment", "tweet", "review", "message", "post", "status", "submission", "mention")
_OTHER_TEXT_NAMES = [f"{noun}{gap}{part}" for noun in _POST_NOUNS for gap in ("_", "") for part in USUAL_TEXT_NAMES[:3]]
_OTHER_TEXT_NAMES += ["selftext", "rawcontent", "textoriginal", "hit_sentence", "caption", "video_description"]
TEXT_NAMES = (*FULL_TEXT_NAMES, *USUAL_TEXT_NAMES, *_OTHER_TEXT_NAMES, "body_markdown", "body_text")
#: Safety databases call a patient's own words by these names.
is_report_text = re.compile(r"(?:\w+_)?(?:verbatim|narrative)(?:_text)?|symptom_text").fullmatch
_TITLE_NAMES = ("title", "subject", "headline", "post_title", "review_title", "thread_title", "topic_title")
ID_NAMES = ["id", *(f"{noun}{gap}id" for noun in _POST_NOUNS for gap in ("_", ""))]
ID_NAMES += ["unique_id", "id_str", "_id", "uuid", "guid", "doc_id", "resource_id", "universalmessageid"]
# The unnamed index column that pandas writes, as Lexnorm, pandas and Parquet name it.
ID_NAMES += ["column_1", "unnamed:_0", "__index_level_0__"]
ID_NAMES += ["document_id", "record_id", "cid", "uniqueid"]
ID_NAMES += [f"{noun}{gap}id" for noun in ("case", "report", "answer", "reply", "item", "entry") for gap in ("_", "")]
_TIME_NAMES = ("created_at", "createdat", "timestamp", "created_utc", "datetime", "date", "time", "@timestamp")
_EVENT = rf"(?:{'|'.join(_POST_NOUNS)}|created?|creation|posted|pub|publish|published|publication|submitted)"
_is_time_name = re.compile(
    rf"(?:(?:{_EVENT}_?){{0,2}}(?:date|date_?time|time|timestamp|created(?:_?at)?)|{_EVENT}_?(?:at|on)|posted|published"
    rf"|(?:date|time)_?(?:of_)?{_EVENT})(?:_?utc|_?iso|_?gmt|_\([\w+:]+\))?"
).fullmatch
# When a report came in says less than when it was written.
_is_arrival_name = re.compile(r"(?:received?|recorded)_?(?:date|at|on)|date_?(?:received|recorded)").fullmatch
_COMMUNITY_NAMES = ("community", "subreddit", "forum", "subreddit_name", "forum_name")
_PEOPLE = ("author", "user", "owner", "creator", "sender", "from", "poster", "reviewer")
_AUTHOR_NAMES = ["author"]
_AUTHOR_NAMES += [
    f"{one}{gap}{part}" for part in ("id", "name", "username") for one in _PEOPLE for gap in ("_", "", ".")
]
_AUTHOR_NAMES += ["uid", "screen_name", "handle", *_PEOPLE]
# Longer names are not cached, so that the cache stays small.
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
    author: str | None
    url: str | None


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

    time = best(*_TIME_NAMES, *filter(_is_time_name, given), *filter(_is_arrival_name, given))
    if time == given.get("timestamp"):
        # Scrapers put their own time there.
        time = (
            best(*[name for name in given if _is_time_name(name) and ("posted" in name or "created" in name)]) or time
        )
    return FieldNames(
        text=best(*TEXT_NAMES, *filter(is_report_text, given), "description"),
        title=best(*_TITLE_NAMES),
        id=best(*ID_NAMES),
        time=time,
        clock=best(field_name(time).replace("date", "time")) if time and "date" in field_name(time) else None,
        zone=best("timezone", "time_zone", "tz"),
        community=best(*_COMMUNITY_NAMES),
        language=best("lang", "language"),
        author=best(*_AUTHOR_NAMES),
        url=best("permalink", "post_url", "url", "link"),
    )
