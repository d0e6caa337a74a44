"""Reads table rows, and records of no known platform, by the names of their fields."""

from typing import Any

from worker.posts.platforms.field_names import FULL_TEXT_NAMES, TEXT_NAMES, FieldNames, field_name, find_field_names
from worker.posts.platforms.markup import html_to_text
from worker.posts.platforms.paths import get_first, is_set
from worker.posts.platforms.payload import RawPost, Record, is_removed, with_title
from worker.posts.time_columns import with_time_of_day

# Debezium adds the first two to a row that it has flattened.
_CHANGE_MARKS = frozenset({"__deleted", "__op", "edited", "edited_at"})
# Scripts for Reddit give this as the title of each comment.
_NO_TITLE = "Comment"


def read(record: Record, names: FieldNames | None = None, *, is_row: bool = False) -> RawPost:
    names = names or find_field_names(tuple(record))
    _, title, post_id, time, clock, _, community, language, author, url = [record.get(name or "") for name in names]
    written = _text_in(record, names.text, is_row=is_row)
    is_html = names.text == "content" and str(written).startswith("<p>")
    text, links = html_to_text(written) if is_html else (written, [])
    if is_removed(written):
        text = ""
    if title and title != _NO_TITLE and names.text:
        text = with_title(title, "" if text is None else text)
    if isinstance(author, dict):
        author = get_first(author, "id did username name")
    if isinstance(community, dict):
        community = get_first(community, "name title id")
    time = with_time_of_day(_bare(time), clock)
    raw = RawPost(None, text, _bare(post_id), time, community, author, url, language, links, known=(written,))
    # What a moderator removed keeps its title.
    if written == "[deleted]" or (is_removed(written) and not text):
        return raw._replace(is_deleted=True, known=(written, title))
    if _CHANGE_MARKS.isdisjoint(record):
        return raw
    is_edit = record.get("__op") == "u" or is_set(record, "edited edited_at")
    return raw._replace(is_edit=is_edit, is_deleted=record.get("__op") == "d" or is_set(record, "__deleted"))


def has_text(record: Record) -> bool:
    text = _text_in(record, find_field_names(tuple(record)).text)
    return isinstance(text, str) and not is_blank(text)


def _text_in(record: Record, name: str | None, *, is_row: bool = False) -> Any:
    """An export may have several fields for the text, and fill in only one. A table's other columns may be notes."""
    text = record.get(name or "")
    if name and is_blank(text) and (not is_row or field_name(name) in FULL_TEXT_NAMES):
        others = tuple(other for other in record if field_name(other) in TEXT_NAMES and not is_blank(record[other]))
        other = record.get(find_field_names(others).text or "")
        if isinstance(other, str):
            return other
    return text


def is_blank(value: Any) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


def _bare(value: Any) -> Any:
    """Opens the wrappers that MongoDB puts around an id or a time."""
    if not isinstance(value, dict):
        return value
    return get_first(value, "$oid $date.$numberLong $date $numberLong") or value
