"""What a platform's module has to offer, and the helpers that they share."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

from worker.posts.post import Skipped

Record = dict[str, Any]
_LONG_TITLE = 20


class RawPost(NamedTuple):
    """The values as they stand in the payload, not yet checked."""

    platform: str | None
    text: Any
    id: Any
    time: Any
    community: Any
    is_repost: bool = False
    language: Any = None
    #: The pieces of the text that the platform marks as links.
    links: Sequence[Any] = ()


class Platform(Protocol):
    """Each function gives None for a record that is not this platform's."""

    def read(self, record: Record, /) -> RawPost | Skipped | None:
        """One post, or an event that holds none."""

    def split(self, record: Record, /) -> list[Any] | None:
        """The records inside a page or a thread. A post with replies gives itself without them, and then them."""


def get_path(value: Any, path: str) -> Any:
    """The value at a dotted path, in which a number indexes a list. None if there is none."""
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
    return next((value for path in paths if (value := get_path(record, path)) not in (None, "")), None)


def get_items(record: Any, *paths: str) -> list[Any]:
    """The items of whichever of these are lists."""
    return [item for path in paths if isinstance(items := get_path(record, path), list) for item in items]


def without(record: Record, *names: str) -> Record:
    return {name: value for name, value in record.items() if name not in names}


def with_title(title: Any, text: Any) -> Any:
    """Listening tools give the text's own beginning as its title, and that is not said twice."""
    if not (isinstance(title, str) and isinstance(text, str)):
        return text
    if _is_quoted_from(title, text):
        return text
    return f"{title}\n\n{text}" if text else title


def _is_quoted_from(title: str, text: str) -> bool:
    """A short title may be in the text by chance, as "rash" is in "crash"."""
    piece = title.strip(" .…")
    if len(piece) >= _LONG_TITLE or title.endswith(("…", "...")):
        return piece in text
    return not piece or (text.startswith(piece) and not text[len(piece) : len(piece) + 1].isalnum())
