"""Encodes and decodes JSON with orjson, or with the standard library for values that orjson would round or refuse."""

import base64
import json
import re
from datetime import date, time
from math import isfinite
from typing import Any

import orjson

from worker.posts.post import InvalidPostError
from worker.util.nesting import depth_of

#: Real posts stay far below this, and code that walks a post by recursion stays within the stack.
MAX_DEPTH = 64
# Past 64 bits, orjson reads an integer as a float.
_LONG_NUMBER = b"0" * 19
_DIGITS_TO_ZERO = bytes.maketrans(b"123456789", b"0" * 9)
_find_long_number = re.compile(r"[:,\[]\s*-?\d{19}").search


def decode(source: str, *, any_depth: bool = False) -> Any:
    """Parses JSON. Raises `InvalidPostError` if it is invalid or nested too deeply.

    Pass `any_depth` for a whole thread, and call `check_depth` on each post that is taken from it.
    """
    try:
        value = _decode(source)
    except RecursionError:
        raise _too_deep() from None
    except json.JSONDecodeError as error:
        raise InvalidPostError("bad_json", f"invalid JSON at character {error.pos + 1}: {error.msg}") from None
    except ValueError:
        raise InvalidPostError("bad_json", "invalid JSON: a number has too many digits") from None
    if not any_depth and may_be_too_deep(source):
        check_depth(value)
    return value


def may_be_too_deep(source: str) -> bool:
    return source.count("{") + source.count("[") > MAX_DEPTH


def check_depth(value: Any) -> None:
    if depth_of(value) > MAX_DEPTH:
        raise _too_deep()


def as_json(value: Any) -> Any:
    """Converts a value from Avro or Parquet to JSON's types."""
    if isinstance(value, dict):
        return {name: as_json(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [as_json(item) for item in value]
    if isinstance(value, bytes):
        return base64.b64encode(value).decode()
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, float):
        return value if isfinite(value) else None
    return value if value is None or isinstance(value, str | int) else str(value)


def encode(value: object) -> bytes:
    try:
        return orjson.dumps(value)
    except TypeError:
        return json.dumps(value, separators=(",", ":")).encode()


def _has_long_number(source: str) -> bool:
    """The first test is several times as quick as the pattern."""
    return _LONG_NUMBER in source.encode(errors="replace").translate(_DIGITS_TO_ZERO) and bool(
        _find_long_number(source)
    )


def _decode(source: str) -> Any:
    if not _has_long_number(source):
        try:
            return orjson.loads(source)
        except orjson.JSONDecodeError:
            pass  # The standard library accepts NaN, and half an emoji in a truncated text.
    return json.loads(source, parse_constant=lambda _: None)


def _too_deep() -> InvalidPostError:
    return InvalidPostError("too_deep", f"the JSON is nested more than {MAX_DEPTH} deep, which is the limit")
