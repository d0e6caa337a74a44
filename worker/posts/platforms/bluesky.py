"""Reads Bluesky: Jetstream's events, and the posts, feeds and threads of its API."""

import re
from typing import Any

from lexnorm_core.text.links import names_the_address
from worker.posts.platforms.paths import get_first, get_items, get_path
from worker.posts.platforms.payload import RawPost, Record, deletion, without
from worker.posts.post import Skipped

_POST = "app.bsky.feed.post"
# Browsers take no longer address.
_MAX_LINK_BYTES = 2100
_names_no_post = re.compile(r"app\.bsky\.(?!feed\.post|feed\.defs#(?!blocked))").match
_MARKS = frozenset({"$type", "did", "uri", "post"})


def read(record: Record) -> RawPost | Skipped | None:
    if _MARKS.isdisjoint(record):
        return None
    kind = str(record.get("$type")).removesuffix("#main")
    if kind == _POST and "text" in record:
        return _post(record, get_first(record, "uri id"), record.get("createdAt"))
    # Jetstream's second version has a commit's fields in the event itself.
    commit = record if kind.startswith("network.bsky.jetstream.") else record.get("commit")
    if commit is record or ("did" in record and get_path(commit, "collection")):
        return _commit(record, commit)
    view = record["post"] if isinstance(record.get("post"), dict) else record
    post = get_first(view, "record value")
    is_ours = str(view.get("uri")).startswith("at://")
    if is_ours and isinstance(post, dict) and "text" in post:
        raw = _post(post, view["uri"], post.get("createdAt") or view.get("indexedAt"))
        return raw._replace(is_repost=str(get_path(record, "reason.$type")).endswith("reasonRepost"))
    is_other_record = is_ours and isinstance(post, dict)
    return Skipped("not_a_post") if is_other_record or _names_no_post(kind) else None


def split_thread(record: Record) -> list[Any] | None:
    if (record.get("parent") or record.get("replies")) and str(get_path(record, "post.uri")).startswith("at://"):
        return [*get_items(record, "parent"), without(record, "parent", "replies"), *get_items(record, "replies")]
    return None


def _commit(event: Record, commit: Any) -> RawPost | Skipped:
    if commit.get("collection") != _POST:
        return Skipped("not_a_post")
    address = f"at://{event.get('did')}/{_POST}/{commit.get('rkey')}"
    if commit.get("operation") == "delete":
        return deletion("bluesky", address)
    time = get_first(commit, "record.createdAt time") or event.get("time_us")
    return _post(commit.get("record"), address, time)._replace(is_edit=commit.get("operation") == "update")


def _post(post: Any, address: Any, time: Any) -> RawPost:
    text = get_path(post, "text")
    languages = get_items(post, "langs")
    language = "en" if any(str(one).partition("-")[0] == "en" for one in languages) else get_path(languages, "0")
    links = _links(text, get_items(post, "facets")) if isinstance(text, str) else []
    author = address.split("/")[2] if str(address).startswith("at://") else None
    url = author and f"https://bsky.app/profile/{author}/post/{address.rpartition('/')[2]}"
    return RawPost("bluesky", text, address, time, "bluesky", author, url, language, links)


def _links(text: str, facets: list[Any]) -> list[str]:
    """Returns the pieces of the text that the facets mark as links. A facet's offsets count UTF-8 bytes."""
    encoded = text.encode(errors="replace")
    links = []
    for facet in facets:
        start = get_path(facet, "index.byteStart")
        end = get_path(facet, "index.byteEnd")
        if isinstance(start, int) and isinstance(end, int) and 0 <= start < end <= start + _MAX_LINK_BYTES:
            shown = encoded[start:end].decode(errors="ignore")
            if any(names_the_address(shown, str(address)) for address in get_items(facet, "features.*.uri")):
                links.append(shown)
    return links
