"""Reads the post of a platform whose payload can be described as data."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from worker.posts.platforms import plain
from worker.posts.platforms.paths import get_first, get_items, get_path, has_marks, is_set
from worker.posts.platforms.payload import RawPost, Record, server_of, with_title
from worker.posts.post import InvalidPostError, Skipped

_split_template = re.compile(r"\{([^{}]*)\}").split


class Description(NamedTuple):
    """Says where a platform keeps each part of a post. Of several paths, the first that has a value is used."""

    name: str
    #: No other platform's records have all these marks.
    marks: str
    text: str
    time: str
    author: str
    id: str = "id"
    title: str = ""
    #: With no value there, the community is the platform's name. Of an address, it is the server.
    community: str = ""
    language: str = ""
    #: Templates for the post's address, with paths in braces.
    url: str = ""
    #: Returns the text in the value at `text` or `title`, and the pieces of it that are links.
    convert: Callable[[Any], tuple[Any, list[str]]] = lambda text: (text, [])
    #: Other renderings of the text, and other posts that are given as its context.
    known: str = ""
    #: These are flags.
    deleted: str = ""
    repost: str = ""
    edited: str | Callable[[Record], bool] = ""
    #: The marks of the platform's own notices.
    notice: str = ""
    #: With no text, a record is skipped as a picture alone, unless it is kept or is an error.
    is_kept_if_empty: bool = False
    error_if_empty: str = ""


def read_as(platform: Description, record: Record) -> RawPost | Skipped | None:
    is_deleted = is_set(record, platform.deleted)
    if platform.notice and has_marks(record, platform.notice) and not is_deleted:
        return Skipped("not_a_post")
    written = get_first(record, platform.text)
    # Another tool's record may have the marks by chance, and its text in a field of its own.
    if written is None and not is_deleted and plain.has_text(record):
        return None
    title = get_first(record, platform.title)
    if platform.error_if_empty and not (written or title or is_deleted):
        raise InvalidPostError("no_text", platform.error_if_empty)
    body, links = platform.convert(written or "")
    text = with_title(title and platform.convert(title)[0], body)
    community = get_first(record, platform.community)
    is_edit = platform.edited(record) if callable(platform.edited) else is_set(record, platform.edited)
    return RawPost(
        platform=platform.name,
        text=text,
        id=get_first(record, platform.id),
        time=get_first(record, platform.time),
        community=server_of(community) or community or platform.name,
        author=get_first(record, platform.author),
        url=_address(platform.url, record),
        language=get_first(record, platform.language),
        links=links,
        known=[title, *get_items(record, f"{platform.text} {platform.known}")],
        is_repost=is_set(record, platform.repost),
        is_edit=is_edit,
        is_deleted=is_deleted,
        is_wordless=not (text or is_deleted or platform.is_kept_if_empty),
    )


def _address(templates: str, record: Record) -> str | None:
    for template in templates.split():
        pieces = _split_template(template)
        pieces[1::2] = [get_path(record, path) for path in pieces[1::2]]
        if None not in pieces:
            return "".join(map(str, pieces))
    return None
