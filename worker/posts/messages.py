"""Builds the four kinds of message that Lexnorm writes. `schemas/` holds their JSON Schemas."""

import base64
import hashlib
from collections.abc import Callable, Mapping
from typing import Any

from lexnorm_core import Edit, Mention, Result, Suggestion
from lexnorm_core.text.excerpts import sentence_around
from worker.posts import json_codec
from worker.posts.parsing import stable_id
from worker.posts.post import InvalidPostError, Post
from worker.util.times import format_time

SCHEMA = 1
Message = dict[str, Any]


def normalized_message(post: Post, result: Result, origin: Message | None = None) -> Message:
    message = {
        "schema": SCHEMA,
        "id": post.id,
        "community": post.community,
        "created_at": None if post.created_at is None else format_time(post.created_at),
        "text": result.text,
        "normalized": result.normalized,
        "edits": [_edit_fields(edit) for edit in result.edits],
        "language": result.language,
        "suggestions": [_suggestion_fields(one) for one in result.suggestions],
        "produced_by": result.produced_by,
    }
    if result.is_watched:
        message["mentions"] = [_mention_fields(one) for one in result.mentions]
    if result.uncorrected_from is not None:
        message["uncorrected_from"] = result.uncorrected_from
    if post.time_problem or post.has_replies:
        message["warning"] = post.time_problem or "its replies are not corrected: send each as a message of its own"
    for name, value in post.fields.items():
        if name not in message:
            message[name] = value
        elif message[name] != value:
            message[f"source_{name}"] = value
    # An input field with the same name as an origin field wins.
    for name, value in origin.items() if origin else ():
        message.setdefault(name, value)
    return message


def correction_events(message: Message, result: Result, is_drug: Callable[[Edit], bool]) -> list[Message]:
    """Returns one event for each edit. `message` is the post's normalized message."""
    return [
        {
            "schema": SCHEMA,
            "event_id": stable_id(message["id"], message["community"], edit.start, edit.original, edit.replacement),
            "post_id": message["id"],
            "community": message["community"],
            "created_at": message["created_at"],
            **fields,
            "is_drug": is_drug(edit),
            "evidence": _rounded(edit.evidence),
            "produced_by": result.produced_by,
        }
        for edit, fields in zip(result.edits, message["edits"], strict=True)
    ]


def mention_events(message: Message, result: Result) -> list[Message]:
    """Returns one event for each mention. `message` is the post's normalized message."""
    return [
        {
            "schema": SCHEMA,
            "mention_id": stable_id(message["id"], message["community"], one.start, one.written, one.term),
            "post_id": message["id"],
            "community": message["community"],
            "created_at": message["created_at"],
            **_mention_fields(one),
            "is_exact": one.is_exact,
            "sentence": sentence_around(result.text, one.start, one.end),
            "produced_by": result.produced_by,
        }
        for one in result.mentions
    ]


def dead_letter(
    error: InvalidPostError, value: bytes, origin: Message, max_bytes: int, timestamp_ms: int | None = None
) -> bytes:
    """Encodes a dead letter of at most `max_bytes`. A value that does not fit is truncated, and `origin` locates it."""
    envelope = {
        "schema": SCHEMA,
        "reason": error.reason,
        "detail": str(error),
        "origin": origin,
        "input_timestamp_ms": timestamp_ms,
        "size": len(value),
        "sha256": hashlib.sha256(value).hexdigest(),
    }
    kept = value
    while True:
        encoded = json_codec.encode(envelope | _value_fields(kept) | {"truncated": len(kept) < len(value)})
        if len(encoded) <= max_bytes or not kept:
            return encoded
        kept = kept[: int(0.95 * len(kept) * max_bytes / len(encoded))]


def _value_fields(value: bytes) -> Message:
    try:
        return {"encoding": "utf-8", "value": value.decode()}
    except UnicodeDecodeError:
        return {"encoding": "base64", "value": base64.b64encode(value).decode()}


def _edit_fields(edit: Edit) -> Message:
    return {
        "start": edit.start,
        "end": edit.end,
        "original": edit.original,
        "replacement": edit.replacement,
        "kind": edit.kind,
        "confidence": round(edit.confidence, 4),
    }


def _suggestion_fields(one: Suggestion) -> Message:
    place = {"start": one.start, "end": one.end, "original": one.original}
    return place | {"replacement": one.replacement, "confidence": round(one.confidence, 4)}


def _mention_fields(one: Mention) -> Message:
    place = {"term": one.term, "start": one.start, "end": one.end}
    return place | {"written": one.written, "confidence": round(one.confidence, 4)}


def _rounded(evidence: Mapping[str, str | float]) -> Message:
    return {name: round(value, 3) if isinstance(value, float) else value for name, value in evidence.items()}
