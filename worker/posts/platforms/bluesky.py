"""Reads Bluesky: Jetstream's events, and the posts, feeds and threads of its API."""

from typing import Any

from lexnorm_core.text.links import names_the_address
from worker.posts.platforms.payload import RawPost, Record, Thread, deletion, get_first, get_items, get_path, without
from worker.posts.post import Skipped

_POST = "app.bsky.feed.post"
_JETSTREAM_2 = "network.bsky.jetstream."
_MAX_LINK_BYTES = 2100


def read(record: Record) -> RawPost | Skipped | None:
    if _is_post_type(record.get("$type")) and "text" in record:
        return _post(record, get_first(record, "uri", "id"), record.get("createdAt"))
    if "did" in record and (event := _event(record)):
        return event
    view = record["post"] if isinstance(record.get("post"), dict) else record
    post = get_first(view, "record", "value")
    is_ours = str(view.get("uri")).startswith("at://")
    if is_ours and isinstance(post, dict) and ("text" in post or _is_post_type(post.get("$type"))):
        raw = _post(post, view["uri"], post.get("createdAt") or view.get("indexedAt"))
        return raw._replace(is_repost=str(get_path(record, "reason.$type")).endswith("reasonRepost"))
    if is_ours and view.get("notFound") is True:
        return deletion("bluesky", view["uri"])
    if view.get("notFound") is True or str(record.get("$type")).endswith(("#notFoundPost", "#blockedPost")):
        return Skipped("not_a_post")
    return Skipped("not_a_post") if is_ours and isinstance(post, dict) else None


def split(record: Record) -> list[Any] | None:
    if isinstance(record.get("feed"), list) and record.keys() <= {"feed", "cursor", "reqId"}:
        return get_items(record, "feed")
    if isinstance(get_path(record, "thread.post"), dict):
        return [record["thread"]]
    if str(get_path(record, "post.uri")).startswith("at://") and (record.get("parent") or record.get("replies")):
        above = [record["parent"]] if record.get("parent") else []
        return Thread([*above, without(record, "parent", "replies"), *get_items(record, "replies")])
    return None


def _is_post_type(name: Any) -> bool:
    return isinstance(name, str) and name.removesuffix("#main") == _POST


def _event(record: Record) -> RawPost | Skipped | None:
    """Reads an event of Jetstream. Its second version has a commit's fields in the event itself."""
    is_second_version = str(record.get("$type")).startswith(_JETSTREAM_2)
    commit = record["commit"] if isinstance(record.get("commit"), dict) else record if is_second_version else None
    if commit is None:
        return Skipped("not_a_post") if record.get("kind") in ("identity", "account") else None
    if commit.get("collection") != _POST:
        return Skipped("not_a_post")
    address = f"at://{record['did']}/{_POST}/{commit.get('rkey')}"
    if commit.get("operation") == "delete":
        return deletion("bluesky", address)
    time = get_first(commit, "record.createdAt", "time") or record.get("time_us")
    return _post(commit.get("record"), address, time)._replace(is_edit=commit.get("operation") == "update")


def _post(post: Any, address: Any, time: Any) -> RawPost:
    text = get_path(post, "text")
    languages = get_items(post, "langs")
    language = "en" if any(str(one).partition("-")[0] == "en" for one in languages) else get_path(languages, "0")
    links = _links(text, get_items(post, "facets")) if isinstance(text, str) else []
    author = str(address).removeprefix("at://").partition("/")[0] if str(address).startswith("at://") else None
    url = f"https://bsky.app/profile/{author}/post/{address.rpartition('/')[2]}" if author else None
    return RawPost("bluesky", text, address, time, "bluesky", language=language, links=links, author=author, url=url)


def _links(text: str, facets: list[Any]) -> list[str]:
    """Returns the pieces of the text that the facets mark as links. A facet's offsets count UTF-8 bytes."""
    encoded = text.encode(errors="replace")
    links = []
    for facet in facets:
        start = get_path(facet, "index.byteStart")
        end = get_path(facet, "index.byteEnd")
        if isinstance(start, int) and isinstance(end, int) and 0 <= start < end <= start + _MAX_LINK_BYTES:
            shown = encoded[start:end].decode(errors="ignore")
            if any(names_the_address(shown, str(get_path(feature, "uri"))) for feature in get_items(facet, "features")):
                links.append(shown)
    return links
