"""Defines the interface of a platform's module, and the helpers that those modules share."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, Protocol

from worker.posts.post import Skipped

Record = dict[str, Any]
_LONG_TITLE = 20
_UNSET = ("false", "0", "0.0", "nan", "na", "none", "null")


class RawPost(NamedTuple):
    """Holds the parts of a post as they are in the payload, before validation."""

    platform: str | None
    text: Any
    id: Any
    time: Any
    community: Any
    is_repost: bool = False
    language: Any = None
    #: The pieces of the text that the platform marks as links.
    links: Sequence[Any] = ()
    author: Any = None
    url: Any = None
    is_edit: bool = False
    replaces: Sequence[Any] = ()
    #: A deletion is read as its post would be, so that the two get the same id.
    is_deleted: bool = False


def deletion(platform: str | None, post_id: Any = None) -> RawPost:
    return RawPost(platform, "", post_id, None, None, is_deleted=True)


class Thread(list[Any]):
    """Holds a post without its replies, and the posts around it. A page is a plain list."""


class Platform(Protocol):
    """Describes a platform's module. Each function returns None for a record from another platform."""

    def read(self, record: Record, /) -> RawPost | Skipped | None:
        """Returns the record's post, or `Skipped` for an event that holds none."""

    def split(self, record: Record, /) -> list[Any] | None:
        """Returns the records in a page or thread. A post with replies gives a `Thread`."""


def get_path(value: Any, path: str) -> Any:
    """Returns the value at a dotted path such as `data.items.0.body`, or None. A number indexes a list."""
    if isinstance(value, dict) and path in value:
        return value[path]
    for step in path.split("."):
        if isinstance(value, list) and step.isdecimal() and int(step) < len(value):
            value = value[int(step)]
        elif isinstance(value, dict):
            value = value.get(step)
        else:
            return None
    return value


def get_first(record: Any, *paths: str) -> Any:
    """Returns the value at the first path that has a non-empty one, or None."""
    return next((value for path in paths if (value := get_path(record, path)) not in (None, "")), None)


def get_items(record: Any, *paths: str) -> list[Any]:
    """Returns the items of the lists at these paths. A path that holds no list is ignored."""
    return [item for path in paths if isinstance(items := get_path(record, path), list) for item in items]


def has_all(record: Any, paths: Iterable[str]) -> bool:
    return all(get_path(record, path) is not None for path in paths)


def is_marked(record: Any, *paths: str) -> bool:
    """Returns whether one of these flags is set. A table holds its flags as text."""
    return any(value and str(value).lower() not in _UNSET for path in paths if (value := get_path(record, path)))


def without(record: Record, *names: str) -> Record:
    return {name: value for name, value in record.items() if name not in names}


def with_title(title: Any, text: Any) -> Any:
    """Puts the title before the text, unless it is a quotation from the text, as in social listening exports."""
    if not (isinstance(title, str) and isinstance(text, str)):
        return text
    if _is_quoted_from(title, text):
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
