"""Reads Mastodon's API and streams, and the ActivityPub outbox of its archives."""

from typing import Any

from lexnorm_core.internal.reading import html_to_text
from worker.posts import json_codec
from worker.posts.platforms.payload import RawPost, Record, get_first, get_items, get_path
from worker.posts.post import Skipped


def read(record: Record) -> RawPost | Skipped | None:
    if "event" in record and isinstance(record.get("payload"), str) and "text" not in record:
        if record["event"] not in ("update", "status.update"):
            return Skipped("deleted" if record["event"] == "delete" else "not_a_post")
        record = json_codec.decode(record["payload"])
    elif "actor" in record and "object" in record and "text" not in record:
        return _activity(record)
    if not isinstance(content := get_path(record, "content"), str) or isinstance(record.get("text"), str):
        return None
    if not ({"account", "spoiler_text", "reblog"} & record.keys() or content.startswith("<p>")):
        return None
    status = record["reblog"] if isinstance(get_path(record, "reblog.content"), str) else record
    raw = _post(status["content"], status.get("spoiler_text"), get_first(record, "uri", "url", "account.url"))
    return raw._replace(
        id=record.get("id"),
        time=record.get("created_at"),
        is_repost=status is not record,
        language=status.get("language"),
    )


def split(record: Record) -> list[Any] | None:
    for names in (("ancestors", "descendants"), ("orderedItems",)):
        if all(isinstance(record.get(name), list) for name in names):
            return get_items(record, *names)
    is_search = {"accounts", "hashtags", "statuses"} <= record.keys()
    return get_items(record, "statuses") if is_search else None


def _activity(record: Record) -> RawPost | Skipped:
    note = record["object"]
    if not isinstance(get_path(note, "content"), str):
        return Skipped("not_a_post")
    raw = _post(note["content"], note.get("summary"), note.get("id"))
    return raw._replace(id=note.get("id"), time=note.get("published"))


def _post(content: str, warning: Any, address: Any) -> RawPost:
    text, links = html_to_text(content)
    parts = [part for part in (warning, text) if part and isinstance(part, str)]
    server = str(address).split("/")[2] if str(address).startswith(("https://", "http://")) else "mastodon"
    return RawPost("mastodon", "\n\n".join(parts), None, None, server, links=links)
