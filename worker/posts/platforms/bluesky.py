"""Reads Bluesky: Jetstream's events, and the posts, feeds and threads of its API."""

from typing import Any

from lexnorm_core.internal.reading import names_the_address
from worker.posts.platforms.payload import RawPost, Record, get_first, get_items, get_path, without
from worker.posts.post import Skipped

_POST = "app.bsky.feed.post"
_MAX_LINK_BYTES = 2100


def read(record: Record) -> RawPost | Skipped | None:
    if record.get("notFound") is True or str(record.get("$type")).endswith(("#notFoundPost", "#blockedPost")):
        return Skipped("deleted")
    if "text" in record:
        is_record = record.get("$type") == _POST
        return _post(record, get_first(record, "uri", "id"), record.get("createdAt")) if is_record else None
    if "did" in record and ("time_us" in record or "commit" in record):
        return _event(record)
    view = record["post"] if isinstance(record.get("post"), dict) else record
    if not str(view.get("uri")).startswith("at://"):
        return None
    if not isinstance(post := get_first(view, "record", "value"), dict) or post.get("$type", _POST) != _POST:
        return Skipped("deleted" if view.get("notFound") else "not_a_post")
    raw = _post(post, view["uri"], post.get("createdAt") or view.get("indexedAt"))
    return raw._replace(is_repost=str(get_path(record, "reason.$type")).endswith("reasonRepost"))


def split(record: Record) -> list[Any] | None:
    if isinstance(record.get("feed"), list) and record.keys() <= {"feed", "cursor", "reqId"}:
        return get_items(record, "feed")
    if isinstance(get_path(record, "thread.post"), dict):
        return [record["thread"]]
    if str(get_path(record, "post.uri")).startswith("at://") and (record.get("parent") or record.get("replies")):
        above = [record["parent"]] if record.get("parent") else []
        return [*above, without(record, "parent", "replies"), *get_items(record, "replies")]
    return None


def _event(record: Record) -> RawPost | Skipped:
    if get_path(record, "commit.operation") == "delete":
        return Skipped("deleted")
    if get_path(record, "commit.collection") != _POST:
        return Skipped("not_a_post")
    address = f"at://{record['did']}/{_POST}/{get_path(record, 'commit.rkey')}"
    return _post(get_path(record, "commit.record"), address, get_first(record, "commit.record.createdAt", "time_us"))


def _post(post: Any, address: Any, time: Any) -> RawPost:
    text, languages = get_path(post, "text"), get_items(post, "langs")
    language = "en" if "en" in languages else get_path(languages, "0")
    links = _links(text, get_items(post, "facets")) if isinstance(text, str) else []
    return RawPost("bluesky", text, address, time, "bluesky", language=language, links=links)


def _links(text: str, facets: list[Any]) -> list[str]:
    """Returns the pieces of the text that the facets mark as links. A facet's offsets count UTF-8 bytes."""
    encoded, links = text.encode(errors="replace"), []
    for facet in facets:
        start, end = get_path(facet, "index.byteStart"), get_path(facet, "index.byteEnd")
        if isinstance(start, int) and isinstance(end, int) and 0 <= start < end <= start + _MAX_LINK_BYTES:
            shown = encoded[start:end].decode(errors="ignore")
            if any(names_the_address(shown, str(get_path(feature, "uri"))) for feature in get_items(facet, "features")):
                links.append(shown)
    return links
