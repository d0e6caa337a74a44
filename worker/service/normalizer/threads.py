"""Parses a Kafka value into its post, and the replies that are inside it."""

from dataclasses import replace
from typing import Any

from worker.posts import json_codec
from worker.posts.failures import to_invalid_post_error
from worker.posts.parsing import decode_text, looks_like_json, parse_message, parse_record
from worker.posts.platforms.pages import PageProse, flattened
from worker.posts.post import InvalidPostError, Post, Skipped
from worker.settings.inputs import FieldSettings

Content = Post | Skipped | InvalidPostError


def parse_with_replies(value: bytes, settings: FieldSettings, *, plain_text: bool) -> list[Content]:
    """Returns the replies, and then the post or event itself. Raises `InvalidPostError` as `parse_message` does.

    They all get the record's key, so the post comes last: that is the one that compaction keeps.
    """
    try:
        own = parse_message(value, settings, plain_text=plain_text)
    except InvalidPostError as error:
        if error.reason == "no_text" and _is_deleted_post(value, settings):
            return _parts(value, settings)
        raise
    if not (isinstance(own, Post) and own.has_replies):
        return [own]
    replies: list[Content] = []
    unread: dict[str, str] = {}
    for part in _parts(value, settings):
        if isinstance(part, Post) and (part.id, part.text) == (own.id, own.text):
            # Unlike that of the whole message, this leaves out the replies' texts.
            unread |= part.unread
        else:
            replies.append(part)
    return [*replies, replace(own, has_replies=False, unread=unread)]


def _is_deleted_post(value: bytes, settings: FieldSettings) -> bool:
    source = decode_text(value)
    if not looks_like_json(source):
        return False
    own = _parsed(json_codec.decode(source), settings)
    return isinstance(own, Skipped) and bool(own.post_ids)


def _parts(value: bytes, settings: FieldSettings) -> list[Content]:
    records = flattened(json_codec.decode(decode_text(value)), settings.only_text_fields)
    parts = [_parsed(record, settings) for record in records if not isinstance(record, PageProse)]
    # A deletion that names no post would take back the whole thread, by its key.
    return [part for part in parts if not isinstance(part, Skipped) or part.post_ids]


def _parsed(record: Any, settings: FieldSettings) -> Content:
    if isinstance(record, Skipped | InvalidPostError):
        return record
    try:
        return parse_record(record, settings)
    except Exception as error:
        return to_invalid_post_error(error, "reader")
