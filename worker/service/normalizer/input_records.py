"""Reads the headers and timestamp of a Kafka record safely, and measures the size of records."""

from operator import methodcaller
from typing import Any

from confluent_kafka import Message

from worker.kafka.transactions import Outgoing
from worker.posts.post import InvalidPostError

# The most bytes that Kafka spends on the lengths of one header's name and value.
_HEADER_FRAMING = 12
# It takes the place of headers that cannot be read.
_UNREADABLE: Any = [("unreadable", None)]
# For a header name that is not UTF-8, the client sets an exception and still returns. Python notices that in a call
# through `methodcaller`. It misses it in a plain call that has run often, and raises it somewhere else later.
_ask_for_headers = methodcaller("headers")


def headers_of(record: Message) -> Any:
    """Returns the record's headers. Raises `InvalidPostError` if the name of one is not UTF-8."""
    try:
        headers = _ask_for_headers(record)
    except (UnicodeDecodeError, SystemError):  # The client raises the second, with the first as its cause.
        # The client also keeps a half-built list, and reading that again would crash the interpreter.
        record.set_headers(_UNREADABLE)
        headers = _UNREADABLE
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
    try:
        return size + _size_of_headers(headers_of(record))
    except InvalidPostError:
        return size


def _size_of_headers(headers: Any) -> int:
    if not headers:
        return 0
    return sum(len(name.encode()) + len(value or b"") + _HEADER_FRAMING for name, value in headers)
