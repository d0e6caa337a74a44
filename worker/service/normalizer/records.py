"""The parts of a Kafka record that take care to read, and the sizes of records."""

from contextlib import suppress
from operator import methodcaller
from typing import Any

from confluent_kafka import Message

from worker.kafka.transactions import Outgoing
from worker.posts.post import InvalidPostError

_HEADER_FRAMING = 12
_UNREADABLE: Any = [("unreadable", None)]
# For a name that is not UTF-8 the client sets an error and still returns. Python notices that in a call made this way,
# but no longer in a plain call that has run often, and the error would then strike somewhere else.
_ask_for_headers = methodcaller("headers")


def headers_of(record: Message) -> Any:
    try:
        headers = _ask_for_headers(record)
    except (UnicodeDecodeError, SystemError):  # The client raises the second, with the first as its cause.
        # It also keeps a half-built list, which would crash the interpreter if it were asked again.
        record.set_headers(headers := _UNREADABLE)
    if headers is _UNREADABLE:
        raise InvalidPostError("bad_field", "the name of one of its headers is not UTF-8")
    return headers


def timestamp_of(record: Message) -> int | None:
    milliseconds = record.timestamp()[1]
    return milliseconds if milliseconds >= 0 else None


def size_of(message: Outgoing) -> int:
    return len(message.key or b"") + len(message.value or b"") + _size_of_headers(message.headers)


def size_of_input(record: Message) -> int:
    size = len(record.key() or b"") + len(record)
    with suppress(InvalidPostError):
        size += _size_of_headers(headers_of(record))
    return size


def _size_of_headers(headers: Any) -> int:
    return sum(len(name.encode()) + len(value or b"") + _HEADER_FRAMING for name, value in headers) if headers else 0
