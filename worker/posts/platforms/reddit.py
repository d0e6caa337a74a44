"""Reads Reddit's API, Pushshift's dumps, and tables made from either."""

import re
from typing import Any

from worker.posts.platforms.payload import RawPost, Record, Thread, get_first, get_path, is_marked
from worker.posts.post import Skipped

_match_removal = re.compile(
    r"(?i)\[ ?(?:deleted|removed)(?: by [^\[\]]{1,80}(?:\[[^\]]{1,30}\]\([^)]{1,80}\)[. ]*)?)?\]"
).fullmatch
_BODIES = ("selftext", "body", "text", "comment", "content", "message", "post")


def read(record: Record) -> RawPost | Skipped | None:
    if record.get("kind") == "more" and isinstance(record.get("data"), dict):
        return Skipped("not_a_post")
    thing = _thing_in(record)
    has_origin = "subreddit" in thing or "created_utc" in thing
    if "text" in thing:
        is_ours = has_origin and ("title" in thing or _is_removed(thing["text"]))
    else:
        is_ours = "selftext" in thing or (has_origin and ("body" in thing or "title" in thing))
    if not is_ours:
        return None
    parts = [part for part in (thing.get("title"), get_first(thing, *_BODIES)) if part not in (None, "")]
    # A table may join a post to its comments, and a removed text must not hide one that is there.
    others = _BODIES if any(map(_is_removed, parts)) else ("body", "comment") if thing.get("selftext") else ()
    parts += [part for name in others if isinstance(part := thing.get(name), str) and part and part not in parts]
    kept = [part for part in parts if not _is_removed(part)]
    # A moderator's removal leaves the title up. What the author deleted is gone, but for a comment in the same row.
    body = next((thing[name] for name in _BODIES if thing.get(name) is not None), None)
    if body == "[deleted]" or thing.get("removed_by_category") in ("deleted", "author"):
        kept = [part for part in kept if part not in (thing.get("title"), body)]
    is_deleted = bool(parts) and not kept
    time = get_first(thing, "created_at", "created_utc", "created")
    is_repost = bool(thing.get("crosspost_parent"))
    post_id = get_first(thing, "id", "name")
    author = None if _is_removed(thing.get("author")) else thing.get("author")
    return RawPost(
        "reddit",
        _joined(kept),
        post_id,
        time,
        thing.get("subreddit"),
        is_repost,
        author=author,
        url=_address_of(thing),
        is_edit=is_marked(thing, "edited"),
        is_deleted=is_deleted,
    )


def _address_of(thing: Record) -> str:
    """The `url` of a link post is the page that it links to."""
    address = str(get_first(thing, "permalink", "url"))
    if address.startswith("/"):
        return f"https://www.reddit.com{address}"
    return address if "/comments/" in address else ""


def split(record: Record) -> list[Any] | None:
    if record.get("kind") == "Listing" and isinstance(children := get_path(record, "data.children"), list):
        return children
    # The answer to a request for more comments.
    if isinstance(things := get_path(record, "json.data.things"), list):
        return things
    thing = _thing_in(record)
    if get_path(thing, "replies.kind") != "Listing":
        return None
    alone = thing | {"replies": ""}
    return Thread([alone if thing is record else record | {"data": alone}, thing["replies"]])


def _is_removed(part: Any) -> bool:
    return isinstance(part, str) and bool(_match_removal(part.strip()))


def _thing_in(record: Record) -> Record:
    is_wrapped = record.get("kind") in ("t1", "t3") and isinstance(record.get("data"), dict)
    thing: Record = record["data"] if is_wrapped else record
    return thing


def _joined(parts: list[Any]) -> Any:
    if not all(isinstance(part, str) for part in parts):
        return parts
    # `send` gives a table's text with its title already in front.
    is_joined = len(parts) > 1 and parts[1].startswith(f"{parts[0]}\n\n")
    return "\n\n".join(parts[1:] if is_joined else list(dict.fromkeys(parts)))
