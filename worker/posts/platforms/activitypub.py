"""Reads ActivityPub: the outboxes of Lemmy, of Mastodon's archives, and of other servers."""

from typing import Any

from worker.posts.platforms import plain
from worker.posts.platforms.markup import html_to_text
from worker.posts.platforms.paths import get_first, get_items
from worker.posts.platforms.payload import RawPost, Record, deletion, server_of
from worker.posts.post import Skipped

_POSTS = ("Note", "Page", "Article", "Question", "Video", "Image")
_PROFILES = ("Person", "Group", "Service", "Application", "Organization")
_REACTIONS = ("Like", "Dislike", "Undo", "Flag")
_OTHER_ACTIVITIES = ("Announce", "Update", "Follow", "Accept", "Reject", "Add", "Remove", "Block", "Move")


def read(record: Record) -> RawPost | Skipped | None:
    kind = record.get("type")
    if "actor" not in record or "object" not in record:
        return _post(record) if "attributedTo" in record and kind in _POSTS else None
    inside = record["object"]
    # Other tools' events have an actor and an object too.
    if not (isinstance(inside, dict) or server_of(record["actor"])) and plain.has_text(record):
        return None
    if kind == "Delete":
        address = get_first(record, "object.id object")
        return Skipped("not_a_post") if address == record["actor"] else deletion("ActivityPub", address)
    found = None
    if isinstance(inside, dict):
        # A group announces each activity of its members.
        found = read(inside) if "object" in inside else _post(inside, record["actor"])
    if isinstance(found, RawPost) and not (found.is_deleted and kind == "Undo"):
        is_repost = found.is_repost or kind in _REACTIONS
        return found._replace(is_repost=is_repost, is_edit=found.is_edit or kind == "Update")
    # A boost or a like may hold only the address of its post.
    return Skipped("not_a_post") if found or kind in _REACTIONS + _OTHER_ACTIVITIES else None


def _post(note: Record, actor: Any = None) -> RawPost | Skipped | None:
    if note.get("type") in _PROFILES:
        return Skipped("not_a_post")
    text, links = html_to_text(note.get("content"))
    title = note.get("name") if note.get("type") in _POSTS else None
    parts = [part for part in (title, note.get("summary"), text) if part and isinstance(part, str)]
    if not parts and text is None:
        return None
    languages = note.get("contentMap")
    return RawPost(
        platform="ActivityPub",
        text="\n\n".join(parts),
        id=note.get("id"),
        time=note.get("published"),
        community=server_of(note.get("id")) or "mastodon",
        author=note.get("attributedTo") or actor,
        url=get_first(note, "url id"),
        language=next(iter(languages), None) if isinstance(languages, dict) else None,
        links=links,
        known=get_items(note, "content source.content"),
        is_edit=bool(note.get("updated")),
    )
