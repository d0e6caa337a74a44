"""Reads server-sent events, as curl saves Mastodon's stream."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from worker.posts import json_codec
from worker.posts.post import InvalidPostError

_match_field = re.compile(r"(event|data|id|retry|): ?(.*)", re.DOTALL).fullmatch
# So many lines of prose do not begin like fields by chance.
_SAMPLED_LINES = 10


def is_event_stream(sample: str) -> bool:
    lines = [line for line in sample.split("\n")[:-1] if line.strip()][:_SAMPLED_LINES]
    # A live stream may so far have sent nothing but its greeting.
    has_event = lines == [":)"] or any(line.startswith(("event:", "data: {", "data:{")) for line in lines)
    return has_event and all(map(_match_field, lines))


def events(lines: Iterable[tuple[int, str | InvalidPostError]]) -> Iterator[tuple[int, Any]]:
    """Yields each event's line number and data. The data must be on one line.

    A named event is wrapped as `{"event", "payload"}`, as on Mastodon's WebSocket.
    """
    name = None
    for number, line in lines:
        if isinstance(line, InvalidPostError):
            yield number, line
        elif not (field := _match_field(line)):
            yield number, InvalidPostError("bad_field", "it is no line of an event stream")
        elif field[1] == "event":
            name = field[2].strip()
        elif field[1] == "data":
            yield number, json_codec.encode({"event": name, "payload": field[2]}).decode() if name else field[2]
            name = None
