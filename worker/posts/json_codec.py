"""JSON by orjson, and by the standard library for the rare values that orjson would round or refuse."""

import json
import re
from typing import Any

import orjson

from worker.posts.post import UnusableError

MAX_DEPTH = 64
# Past 64 bits, orjson reads an integer as a float.
_has_long_number = re.compile(r"[:,\[]\s*-?\d{19}").search


def decode(source: str) -> Any:
    try:
        value = _decode(source)
    except RecursionError:
        raise _too_deep() from None
    except json.JSONDecodeError as error:
        raise UnusableError("bad_json", f"invalid JSON at character {error.pos + 1}: {error.msg}") from None
    except ValueError:
        raise UnusableError("bad_json", "invalid JSON: a number has too many digits") from None
    if source.count("{") + source.count("[") > MAX_DEPTH:
        _check_depth(value)
    return value


def encode(value: object) -> bytes:
    try:
        return orjson.dumps(value)
    except TypeError:
        return json.dumps(value, separators=(",", ":")).encode()


def _decode(source: str) -> Any:
    if not _has_long_number(source):
        try:
            return orjson.loads(source)
        except orjson.JSONDecodeError:
            pass  # Perhaps only half an emoji, from a text that was cut short, or a NaN.
    return json.loads(source, parse_constant=lambda _: None)


def _check_depth(value: Any) -> None:
    level = [value]
    for _ in range(MAX_DEPTH + 1):
        containers = [item for item in level if isinstance(item, dict | list)]
        if not containers:
            return
        level = [inner for item in containers for inner in (item.values() if isinstance(item, dict) else item)]
    raise _too_deep()


def _too_deep() -> UnusableError:
    return UnusableError("too_deep", f"the JSON is nested more than {MAX_DEPTH} deep, which is the limit")
