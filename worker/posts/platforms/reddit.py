"""Reads Reddit's API, Pushshift's dumps, and tables made from either."""

from typing import Any

from worker.posts.platforms.paths import get_first, get_path, is_set
from worker.posts.platforms.payload import RawPost, Record, is_removed

_BODIES = ("selftext", "body", "text", "comment", "content", "message", "post")
_JOINED_BODIES = (*_BODIES, "post_body", "post_text", "comment_body", "comment_text")


def read(record: Record) -> RawPost | None:
    thing = _thing_in(record)
    has_origin = "subreddit" in thing or "created_utc" in thing
    if "text" in thing:
        is_ours = has_origin and ("title" in thing or is_removed(thing["text"]))
    else:
        is_ours = "selftext" in thing or (has_origin and ("body" in thing or "title" in thing))
    if not is_ours:
        return None
    title = thing.get("title")
    parts = [part for part in (title, get_first(thing, " ".join(_BODIES))) if part not in (None, "")]
    # A table may join a post to its comments, and a removed text must not hide one that is there.
    if any(map(is_removed, parts)):
        parts += [thing[name] for name in _JOINED_BODIES if thing.get(name)]
    elif thing.get("selftext"):
        parts += [thing[name] for name in ("body", "comment") if thing.get(name)]
    kept = [part for part in parts if not is_removed(part)]
    # A moderator's removal leaves the title up. What the author deleted is gone.
    body = next((thing[name] for name in _BODIES if thing.get(name) is not None), None)
    if body == "[deleted]" or thing.get("removed_by_category") in ("deleted", "author"):
        kept = [part for part in kept if part not in (title, body)]
    if not parts and not any(name in thing for name in _BODIES):
        return None
    return RawPost(
        platform="reddit",
        text=_joined(kept),
        id=get_first(thing, "id name"),
        time=get_first(thing, "created_at created_utc created"),
        community=thing.get("subreddit"),
        author=thing.get("author"),
        url=_address_of(thing),
        known=parts,
        is_repost=bool(thing.get("crosspost_parent")),
        is_edit=is_set(thing, "edited"),
        is_deleted=bool(parts) and not kept,
    )


def split_thread(record: Record) -> list[Any] | None:
    thing = _thing_in(record)
    if get_path(thing.get("replies"), "kind") != "Listing":
        return None
    alone = thing | {"replies": ""}
    return [alone if thing is record else record | {"data": alone}, thing["replies"]]


def _thing_in(record: Record) -> Record:
    is_wrapped = record.get("kind") in ("t1", "t3") and isinstance(record.get("data"), dict)
    thing: Record = record["data"] if is_wrapped else record
    return thing


def _address_of(thing: Record) -> str:
    """The `url` of a link post is the page that it links to."""
    address = str(get_first(thing, "permalink url"))
    if address.startswith("/"):
        return f"https://www.reddit.com{address}"
    return address if "/comments/" in address else ""


def _joined(parts: list[Any]) -> Any:
    if not all(isinstance(part, str) for part in parts):
        return parts
    # `send` gives a table's text with its title already in front.
    is_joined = len(parts) > 1 and parts[1].startswith(f"{parts[0]}\n\n")
    return "\n\n".join(dict.fromkeys(parts[1:] if is_joined else parts))
