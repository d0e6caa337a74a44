"""Reads ActivityPub: the outboxes of Lemmy, of Mastodon's archives, and of other servers."""

from typing import Any

from worker.posts.html_text import html_to_text
from worker.posts.platforms.payload import RawPost, Record, deletion, get_first, get_items, get_path, server_of
from worker.posts.post import Skipped

_POSTS = ("Note", "Page", "Article", "Question", "Video", "Image")
_REACTIONS = ("Like", "Dislike", "Undo", "Flag")
_OTHER_ACTIVITIES = ("Announce", "Update", "Follow", "Accept", "Reject", "Add", "Remove", "Block", "Move")


def read(record: Record) -> RawPost | Skipped | None:
    if "actor" not in record or "object" not in record:
        return _post(record) if "attributedTo" in record and record.get("type") in _POSTS else None
    kind = record.get("type")
    inside = record["object"]
    if kind == "Delete":
        address = inside.get("id") if isinstance(inside, dict) else inside
        return Skipped("not_a_post") if address == record["actor"] else deletion("ActivityPub", address)
    # A group announces each activity of its members. A boost or a like may hold only the address of its post.
    found = (
        (read(inside) if "object" in inside else _post(inside, record["actor"])) if isinstance(inside, dict) else None
    )
    if isinstance(found, RawPost) and found.is_deleted and kind == "Undo":
        return Skipped("not_a_post")
    if isinstance(found, RawPost):
        return found._replace(
            is_repost=found.is_repost or kind in _REACTIONS,
            is_edit=found.is_edit or kind == "Update",
        )
    return found or (Skipped("not_a_post") if kind in _REACTIONS + _OTHER_ACTIVITIES else None)


def split(record: Record) -> list[Any] | None:
    return get_items(record, "orderedItems") if isinstance(record.get("orderedItems"), list) else None


def _post(note: Record, actor: Any = None) -> RawPost | None:
    content = note.get("content")
    text, links = html_to_text(content) if isinstance(content, str) else ("", [])
    title = note.get("name") if note.get("type") in _POSTS else None
    parts = [part for part in (title, note.get("summary"), text) if part and isinstance(part, str)]
    if not parts and content is None:
        return None
    server = server_of(note.get("id")) or "mastodon"
    author = get_first(note, "attributedTo") or actor
    language = next(iter(languages), None) if isinstance(languages := get_path(note, "contentMap"), dict) else None
    return RawPost(
        "ActivityPub",
        "\n\n".join(parts),
        note.get("id"),
        note.get("published"),
        server,
        False,
        language,
        links,
        author,
        url=get_first(note, "url", "id"),
        is_edit=bool(note.get("updated")),
    )
