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
from worker.posts.privacy import redact_message
from worker.posts.retractions import retractions_of_post
from worker.util.times import format_time

#: The version of all four schemas. Within a version, fields are only added.
SCHEMA = 1
# A version only has to differ from the other versions of the same post.
_VERSION_BYTES = 6
Message = dict[str, Any]


def normalized_message(post: Post, result: Result, origin: Message | None = None) -> Message:
    message: Message = {
        "schema": SCHEMA,
        "id": post.id,
        "community": post.community,
        "created_at": None if post.created_at is None else format_time(post.created_at),
        "text": result.text,
        "normalized": result.normalized,
        "edits": [_edit_fields(edit) for edit in result.edits],
        "language": result.language,
        "suggestions": [_suggestion_fields(one) for one in result.suggestions],
        "text_version": _version_of(result.text),
        "produced_by": result.produced_by,
    }
    if retractions := retractions_of_post(post):
        message["replaces"] = [retraction.post_id for retraction in retractions]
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
    for name, value in (origin or {}).items():
        message.setdefault(name, value)
    return message


def _version_of(text: str) -> str:
    return hashlib.blake2b(text.encode(errors="surrogatepass"), digest_size=_VERSION_BYTES).hexdigest()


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
            "text_version": message["text_version"],
            "produced_by": result.produced_by,
        }
        for edit, fields in zip(result.edits, message["edits"], strict=True)
    ]


def mention_events(message: Message, result: Result, url: str | None) -> list[Message]:
    """Returns one event for each mention. `message` is the post's normalized message, and `url` is its link."""
    link = {"url": url} if url else {}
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
            **link,
            "text_version": message["text_version"],
            "produced_by": result.produced_by,
        }
        for one in result.mentions
    ]


def dead_letter(
    error: InvalidPostError, value: bytes, origin: Message, max_bytes: int, timestamp_ms: int | None, *, redact: bool
) -> bytes:
    """Encodes a dead letter of at most `max_bytes`. A value that does not fit is truncated, and `origin` locates it."""
    shown = value
    is_whole = True
    if redact:
        shown, is_whole = _redacted(value)
    envelope = {
        "schema": SCHEMA,
        "reason": error.reason,
        "detail": str(error),
        "origin": origin,
        "input_timestamp_ms": timestamp_ms,
        "size": len(value),
        # With a hash of the whole message, a masked phone number could be found by trying them all.
        "sha256": hashlib.sha256(shown).hexdigest(),
        "redacted": redact,
    }
    while True:
        encoded = json_codec.encode(envelope | _value_fields(shown) | {"truncated": not is_whole})
        if len(encoded) <= max_bytes or not shown:
            return encoded
        is_whole = False
        shown = shown[: int(0.95 * len(shown) * max_bytes / len(encoded))]


def _redacted(value: bytes) -> tuple[bytes, bool]:
    try:
        return redact_message(value)
    except Exception:  # Redaction may be why it is a dead letter, and the stream must go on.
        return b"", False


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
    return {
        "start": one.start,
        "end": one.end,
        "original": one.original,
        "replacement": one.replacement,
        "confidence": round(one.confidence, 4),
    }


def _mention_fields(one: Mention) -> Message:
    return {
        "term": one.term,
        "start": one.start,
        "end": one.end,
        "written": one.written,
        "confidence": round(one.confidence, 4),
    }


def _rounded(evidence: Mapping[str, str | float]) -> Message:
    return {name: round(value, 3) if isinstance(value, float) else value for name, value in evidence.items()}
