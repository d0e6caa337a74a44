"""Checks what callers pass, which often comes straight from a table."""

from collections.abc import Collection
from contextlib import suppress
from datetime import UTC, date, datetime
from math import isfinite, isnan
from numbers import Real
from typing import Any, TypeVar

import numpy as np

from lexnorm_core.errors import LexnormError

# pandas is not a dependency, so its types are known by name.
_MISSING_TYPES = ("NoneType", "NAType", "NaTType")
T = TypeVar("T")


def is_missing(value: object) -> bool:
    """Returns whether it is None, or what pandas and NumPy put in an empty cell."""
    if isinstance(value, float):
        return isnan(value)
    return type(value).__name__ in _MISSING_TYPES


def checked_text(text: object) -> str:
    if isinstance(text, str):
        return text
    if is_missing(text):
        raise LexnormError(f'the text is missing ({text!r}): drop such rows, or fill them with ""')
    raise LexnormError(f"the text must be a string, not {type(text).__name__}")


def unless_missing(value: Any) -> Any:
    return None if is_missing(value) else value


def as_entries(entries: Collection[str]) -> Collection[str]:
    """One string is one entry, and not its letters."""
    if isinstance(entries, str):
        return (entries,)
    if is_missing(entries):
        return ()
    return kept(entries)


def kept(entries: Collection[T]) -> Collection[T]:
    """An iterator could be read only once, and a view could not be pickled."""
    return entries if isinstance(entries, list | tuple | set | frozenset) else tuple(entries)


def checked_entries(name: str, entries: Collection[str]) -> Collection[str]:
    entries = as_entries(entries)
    for entry in entries:
        if not isinstance(entry, str):
            raise LexnormError(f"{name} must hold strings, and holds {entry!r}")
    return entries


def as_seconds(time: object) -> float:
    """Returns Unix seconds. A time with no zone is in UTC."""
    if isinstance(time, np.datetime64):
        time = time.astype("datetime64[us]").item()
    if is_missing(time):
        raise LexnormError(f"created_at is missing ({time!r}): pass None for a post with no time")
    if isinstance(time, float | Real) and isfinite(time):
        return float(time)
    if isinstance(time, str | date):
        with suppress(ValueError):
            moment = datetime.fromisoformat(str(time))
            return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
    raise LexnormError("created_at must be a datetime, an ISO 8601 string or Unix seconds")
