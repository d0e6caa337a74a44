"""Defines what is read from a platform's payload, and the helpers that the readers share."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

Record = dict[str, Any]
# A shorter title may be in the text by chance.
_LONG_TITLE = 20
_match_removal = re.compile(
    r"(?i)\[ ?(?:deleted|removed)(?: by [^\[\]]{1,80}(?:\[[^\]]{1,30}\]\([^)]{1,80}\)[. ]*)?)?\]"
).fullmatch


class RawPost(NamedTuple):
    """Holds the parts of a post as they are in the payload, before validation."""

    platform: str | None
    text: Any
    id: Any
    time: Any = None
    community: Any = None
    author: Any = None
    url: Any = None
    language: Any = None
    #: The pieces of the text that the platform marks as links.
    links: Sequence[Any] = ()
    #: The values that the text was made from, and those that the reader knows to be no part of it.
    known: Sequence[Any] = ()
    replaces: Sequence[Any] = ()
    is_repost: bool = False
    is_edit: bool = False
    #: A deletion is read as its post would be, so that the two get the same id.
    is_deleted: bool = False
    #: It has no words, as a picture alone has none. It is skipped unless the user names a field that has some.
    is_wordless: bool = False


def deletion(platform: str | None, post_id: Any) -> RawPost:
    return RawPost(platform, "", post_id, is_deleted=True)


def is_removed(part: Any) -> bool:
    """Reddit leaves a mark such as "[removed]" where a text was."""
    return isinstance(part, str) and bool(_match_removal(part.strip()))


def without(record: Record, *names: str) -> Record:
    return {name: value for name, value in record.items() if name not in names}


def with_title(title: Any, text: Any) -> Any:
    """Puts the title before the text, unless it is a quotation from the text, as in social listening exports."""
    if not (isinstance(title, str) and isinstance(text, str)) or _is_quoted_from(title, text):
        return text
    return f"{title}\n\n{text}" if text else title


def _is_quoted_from(title: str, text: str) -> bool:
    """Returns whether the title repeats the text. A short one must start the text: "rash" is also in "crash"."""
    piece = title.strip(" .…")
    if len(piece) >= _LONG_TITLE or title.endswith(("…", "...")):
        return piece in text
    return not piece or (text.startswith(piece) and not text[len(piece) : len(piece) + 1].isalnum())


def server_of(address: Any) -> str | None:
    return address.split("/")[2] if isinstance(address, str) and address.startswith(("https://", "http://")) else None
