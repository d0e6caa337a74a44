"""Finds values in a record by dotted paths. Where a function takes several, they are in one string, with spaces."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, Generic, Protocol, TypeVar

from worker.posts import json_codec
from worker.posts.post import InvalidPostError

# A table holds its flags as text.
_UNSET = ("false", "0", "0.0", "nan", "na", "none", "null")
_match_json_object = re.compile(r'\s*\{\s*"').match


def get_path(value: Any, path: str) -> Any:
    """Returns the value at a path such as `data.items.0.body`, or None. `*` gives a list of every item's values."""
    if isinstance(value, str):
        value = decoded(value)
    step, _, rest = path.partition(".")
    if isinstance(value, dict) and step != "*":
        # A table's column may have dots in its name.
        return get_path(value[step], rest) if step in value and path not in value else value.get(path)
    if step == "*" and isinstance(value, list | dict):
        items = value.values() if isinstance(value, dict) else value
        found = (get_path(item, rest) if rest else item for item in items)
        return [one for own in found for one in as_list(own)] or None
    if isinstance(value, list) and step.isdecimal() and int(step) < len(value):
        return get_path(value[int(step)], rest) if rest else value[int(step)]
    return None


def decoded(value: Any) -> Any:
    """Opens an object that is held as JSON in a string."""
    if isinstance(value, str) and _match_json_object(value):
        with suppress(InvalidPostError):
            return json_codec.decode(value)
    return value


def as_list(value: Any) -> list[Any]:
    if isinstance(value, list):
        return value
    return [] if value is None else [value]


def get_first(record: Any, paths: str) -> Any:
    """Returns the first value that is not empty, or None."""
    for path in paths.split():
        if (value := get_path(record, path)) not in (None, ""):
            return value
    return None


def get_items(record: Any, paths: str) -> list[Any]:
    """Returns the values at all the paths, with each list's items in its stead."""
    return [item for path in paths.split() for item in as_list(get_path(record, path))]


def is_set(record: Any, paths: str) -> bool:
    """Returns whether one of these flags is set."""
    return any(value and str(value).lower() not in _UNSET for value in get_items(record, paths))


def has_marks(record: Any, marks: str) -> bool:
    """Returns whether all the marks hold.

    `a` has a value, `!a` has none, `a.` is an object, and `a=x|y` is x or y.
    """
    for mark in marks.split():
        path, equals, wanted = mark.partition("=")
        value = get_path(record, path.strip("!."))
        if equals:
            holds = str(value) in wanted.split("|")
        elif path.endswith("."):
            holds = isinstance(value, dict)
        else:
            holds = (value is None) == path.startswith("!")
        if not holds:
            return False
    return True


class _Marked(Protocol):
    @property
    def marks(self) -> str: ...


Shape = TypeVar("Shape", bound=_Marked)


class Shapes(Generic[Shape]):
    """Tells records apart by their marks. A shape's first mark is a field that few other records have."""

    def __init__(self, *shapes: Shape) -> None:
        self._by_field = [(re.split("[.= ]", shape.marks)[0], shape) for shape in shapes]
        self._fields = {field for field, _ in self._by_field}

    def of(self, record: dict[str, Any]) -> Iterator[Shape]:
        if not self._fields.isdisjoint(record):
            yield from (shape for field, shape in self._by_field if field in record and has_marks(record, shape.marks))
