"""Bluesky: Jetstream's events, and the posts, feeds and threads of its API."""

from typing import Any

from lexnorm_core.door.reading import names_the_address
from worker.posts.platforms.payload import Found, Record, dig, first, listed, without
from worker.posts.post import Skipped

_POST = "app.bsky.feed.post"
_LONGEST_LINK = 2100


def read(record: Record) -> Found | Skipped | None:
    if record.get("notFound") is True or str(record.get("$type")).endswith(("#notFoundPost", "#blockedPost")):
        return Skipped("deleted")
    if "text" in record:
        is_record = record.get("$type") == _POST
        return _post(record, first(record, "uri", "id"), record.get("createdAt")) if is_record else None
    if "did" in record and ("time_us" in record or "commit" in record):
        return _event(record)
    view = record["post"] if isinstance(record.get("post"), dict) else record
    if not str(view.get("uri")).startswith("at://"):
        return None
    if not isinstance(post := first(view, "record", "value"), dict) or post.get("$type", _POST) != _POST:
        return Skipped("deleted" if view.get("notFound") else "not_a_post")
    found = _post(post, view["uri"], post.get("createdAt") or view.get("indexedAt"))
    return found._replace(is_repost=str(dig(record, "reason.$type")).endswith("reasonRepost"))


def split(record: Record) -> list[Any] | None:
    if isinstance(record.get("feed"), list) and record.keys() <= {"feed", "cursor", "reqId"}:
        return listed(record, "feed")
    if isinstance(dig(record, "thread.post"), dict):
        return [record["thread"]]
    if str(dig(record, "post.uri")).startswith("at://") and (record.get("parent") or record.get("replies")):
        above = [record["parent"]] if record.get("parent") else []
        return [*above, without(record, "parent", "replies"), *listed(record, "replies")]
    return None


def _event(record: Record) -> Found | Skipped:
    if dig(record, "commit.operation") == "delete":
        return Skipped("deleted")
    if dig(record, "commit.collection") != _POST:
        return Skipped("not_a_post")
    address = f"at://{record['did']}/{_POST}/{dig(record, 'commit.rkey')}"
    return _post(dig(record, "commit.record"), address, first(record, "commit.record.createdAt", "time_us"))


def _post(post: Any, address: Any, time: Any) -> Found:
    text, languages = dig(post, "text"), listed(post, "langs")
    language = "en" if "en" in languages else dig(languages, "0")
    links = _links(text, listed(post, "facets")) if isinstance(text, str) else []
    return Found("bluesky", text, address, time, "bluesky", language=language, links=links)


def _links(text: str, facets: list[Any]) -> list[str]:
    """A facet counts bytes of UTF-8."""
    encoded, links = text.encode(errors="replace"), []
    for facet in facets:
        start, end = dig(facet, "index.byteStart"), dig(facet, "index.byteEnd")
        if isinstance(start, int) and isinstance(end, int) and 0 <= start < end <= start + _LONGEST_LINK:
            shown = encoded[start:end].decode(errors="ignore")
            if any(names_the_address(shown, str(dig(feature, "uri"))) for feature in listed(facet, "features")):
                links.append(shown)
    return links
