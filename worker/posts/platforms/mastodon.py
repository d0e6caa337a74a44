"""Reads Mastodon's API and streams."""

from typing import Any

from worker.posts.html_text import html_to_text
from worker.posts.platforms.payload import RawPost, Record, deletion, get_first, get_items, get_path, server_of
from worker.posts.post import Skipped

_EVENTS = ["delete", "notification", "notifications_merged", "filters_changed", "conversation", "encrypted_message"]
_EVENTS += ["announcement", "announcement.reaction", "announcement.delete"]


def read(record: Record) -> RawPost | Skipped | None:
    """An event that holds a status is opened as an envelope."""
    if (event := record.get("event")) in _EVENTS and record.keys() <= {"event", "payload", "stream"}:
        return _deletion(record.get("payload")) if event == "delete" else Skipped("not_a_post")
    if not isinstance(record.get("content"), str) or isinstance(record.get("text"), str):
        return None
    if not ("spoiler_text" in record or "reblog" in record or isinstance(record.get("account"), dict)):
        return None
    status = record["reblog"] if isinstance(get_path(record, "reblog.content"), str) else record
    text, links = html_to_text(status["content"])
    return RawPost(
        platform="mastodon",
        text="\n\n".join(part for part in (status.get("spoiler_text"), text) if part and isinstance(part, str)),
        id=record.get("id"),
        time=record.get("created_at"),
        community=server_of(get_first(record, "uri", "url", "account.url")) or "mastodon",
        is_repost=status is not record,
        language=status.get("language"),
        links=links,
        author=get_first(record, "account.url", "account.acct", "account.id"),
        url=get_first(status, "url", "uri"),
        is_edit=bool(record.get("edited_at")),
    )


def _deletion(payload: Any) -> RawPost | None:
    """The payload is the id alone. Another tool's event of this name may hold a whole record."""
    return deletion("mastodon", str(payload).strip()) if str(payload).strip().isalnum() else None


def split(record: Record) -> list[Any] | None:
    if isinstance(record.get("ancestors"), list) and isinstance(record.get("descendants"), list):
        return get_items(record, "ancestors", "descendants")
    is_search = {"accounts", "hashtags", "statuses"} <= record.keys()
    return get_items(record, "statuses") if is_search else None
