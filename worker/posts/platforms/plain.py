"""Reads table rows, and records of no known platform, by the names of their fields."""

from typing import Any

from worker.posts.html_text import html_to_text
from worker.posts.platforms.field_names import FULL_TEXT_NAMES, TEXT_NAMES, FieldNames, field_name, find_field_names
from worker.posts.platforms.payload import RawPost, Record, get_first, is_marked, with_title
from worker.posts.time_columns import with_time_of_day

_WRAPPERS = ("node", "data", "payload", "record", "item", "post", "comment", "message", "review", "value", "document")
# Debezium adds the first two to a row that it has flattened.
_CHANGE_MARKS = frozenset({"__deleted", "__op", "edited", "edited_at"})


def read(record: Record, names: FieldNames | None = None, *, is_row: bool = False) -> RawPost:
    names = names or find_field_names(tuple(record))
    _, title, post_id, time, clock, _, community, language, author, url = [record.get(name or "") for name in names]
    text = _text_in(record, names.text, is_row=is_row)
    links = list[str]()
    post_id = _bare(post_id)
    time = _bare(time)
    if clock:
        time = with_time_of_day(time, clock)
    if names.text == "content" and isinstance(text, str) and text.startswith("<p>"):
        text, links = html_to_text(text)
    raw = RawPost(
        None, with_title(title, text), post_id, time, community, False, language, links, _name_of(author), url
    )
    if _CHANGE_MARKS.isdisjoint(record):
        return raw
    is_edit = record.get("__op") == "u" or is_marked(record, "edited", "edited_at")
    return raw._replace(is_edit=is_edit, is_deleted=record.get("__op") == "d" or is_marked(record, "__deleted"))


def has_text(record: Record) -> bool:
    text = _text_in(record, find_field_names(tuple(record)).text)
    return isinstance(text, str) and bool(text.strip())


def _text_in(record: Record, name: str | None, *, is_row: bool = False) -> Any:
    """An export may have several fields for the text, and fill in only one. A table's other columns may be notes."""
    text = record.get(name or "")
    if name and _is_blank(text) and (not is_row or field_name(name) in FULL_TEXT_NAMES):
        others = tuple(other for other in record if field_name(other) in TEXT_NAMES and not _is_blank(record[other]))
        if isinstance(other := record.get(find_field_names(others).text or ""), str):
            return other
    return text


def _is_blank(value: Any) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


def wrapped_post(record: Record) -> Record | None:
    """Returns the one object inside a record that has a text, as in `{"node": {"text": ...}}`."""
    inside = [value for name in _WRAPPERS if isinstance(value := record.get(name), dict) and has_text(value)]
    return inside[0] if len(inside) == 1 else None


def _name_of(author: Any) -> Any:
    return get_first(author, "id", "did", "username", "name") if isinstance(author, dict) else author


def _bare(value: Any) -> Any:
    """Opens the wrappers that MongoDB puts around an id or a time."""
    if isinstance(value, dict) and len(value) == 1:
        ((name, inside),) = value.items()
        return _bare(inside) if name in ("$oid", "$date", "$numberLong") else value
    return value
