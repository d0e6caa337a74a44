"""Implements `--redact`, which masks URLs, email addresses, handles and phone numbers in every field of a post."""

import re
from dataclasses import replace
from typing import Any

from lexnorm_core.text.protected_spans import MASKS
from lexnorm_core.text.redaction import redact
from worker.posts import json_codec
from worker.posts.parsing import stable_id
from worker.posts.post import InvalidPostError, Post

# Masking takes time, and a message that cannot be used may be many megabytes long.
_MAX_MASKED_CHARACTERS = 100_000

_PERSON = r"author|user|owner|creator|sender|from|poster|reviewer|member|account|profile|patient|reporter"
_PERSON += r"|customer|client|contact|caller|requester|recipient|respondent|participant|submitter|commenter|assignee"
_PART = r"(?:user|screen|display|full|first|last|middle|given|family|sur|nick|real)?name|id|handle|nick|login|acct"
_names_a_person = re.compile(rf"(?:{_PERSON})*(?:{_PART})?|user(?:posted|commenting)").fullmatch
_names_a_phone = re.compile(
    rf"(?:{_PERSON}|home|work|business|primary|other)*(?:(?:tele|cell|mobile)?phone|tel|mobile|fax)(?:number|no|value)?"
    r"|(?:caller|contact|whatsapp)(?:number|no)"
).fullmatch
_drop_marks = re.compile(r"[^a-z]").sub
_handle_mark = re.compile(r"^(?:@|/?[uU]/)").sub
_is_binary = re.compile(r"[\x00-\x08\x0e-\x1f]").search
# A name in JSON with its value, which may be cut short. A value that is an object is taken up to its first end.
_find_json_fields = re.compile(r'"([^"\\]{1,64})"\s*+:\s*+(?=("(?:[^"\\]|\\.)*+"?|\{[^{}]*+\}?|[+\d]*+))').finditer
_sub_json_escapes = re.compile(r"\\(?:u[0-9a-fA-F]{4}|[/nrt])").sub


def redact_post(post: Post) -> Post:
    found: set[str] = set()
    text = redact(post.text, found, post.links)
    bare_handles = {_handle_mark("", address).replace("\\", "").lower() for address in found}
    if post.author and not post.author.isdecimal():
        bare_handles.add(post.author)
    return replace(
        post,
        id=private_id(post.id),
        replaces=tuple(map(private_id, post.replaces)),
        url=None,
        text=text,
        links=(),
        community=post.community and redact(post.community),
        # A platform's payload names its people in too many ways to find them all.
        fields={} if post.platform else _scrub(post.fields, bare_handles),
    )


def private_id(post_id: str | int) -> str | int:
    """Returns the id, or a hash of it if it holds an address. A mask would make all such ids the same."""
    return post_id if redact(str(post_id)) == str(post_id) else stable_id(post_id)


def redact_message(value: bytes) -> tuple[bytes, bool]:
    """Redacts a message that could not be used. Returns the result, and whether it covers the whole message.

    Nothing can be found in binary data, so none of that is kept.
    """
    try:
        source = value.decode()
    except UnicodeDecodeError:
        return b"", False
    if _is_binary(source):
        return b"", False
    if len(source) > _MAX_MASKED_CHARACTERS:
        # Half an address would not be recognized.
        whole_words, _, _ = source[:_MAX_MASKED_CHARACTERS].rpartition(" ")
        return _redact_broken_json(whole_words), False
    try:
        record = json_codec.decode(source)
    except InvalidPostError:
        record = None
    if isinstance(record, dict | list):
        return json_codec.encode(_scrub(record, set())), True
    return _redact_broken_json(source), True


def _redact_broken_json(source: str) -> bytes:
    """Masks the fields that name a person, and undoes the escapes that would hide an address. Any text will do."""
    pieces = []
    copied = 0
    for field in _find_json_fields(source):
        mask = _mask_of_field(field[1])
        if mask and field[2] and field.start() >= copied:
            pieces += [source[copied : field.end()], f'"{mask}"']
            copied = field.end(2)
    text = "".join([*pieces, source[copied:]])
    text = _sub_json_escapes(lambda escape: json_codec.decode(f'"{escape[0]}"'), text)
    return redact(text).encode(errors="replace")


def redact_headers(headers: list[tuple[str, bytes | None]]) -> list[tuple[str, bytes | None]]:
    """Redacts the values of Kafka headers. Bytes that are not text are left as they are."""
    return [
        (name, value and redact(value.decode(errors="surrogateescape")).encode(errors="surrogateescape"))
        for name, value in headers
    ]


def _scrub(value: Any, handles: set[str]) -> Any:
    if isinstance(value, str):
        return MASKS["handle"] if value.lower() in handles else redact(value)
    if isinstance(value, list):
        return [_scrub(item, handles) for item in value]
    if isinstance(value, dict):
        return {redact(name): _mask_of_field(name) or _scrub(item, handles) for name, item in value.items()}
    return value


def _mask_of_field(name: str) -> str | None:
    """Returns the mask for a field such as "ownerUsername". A bare "name" or "id" may be that of a drug or a post."""
    letters = _drop_marks("", name.lower())
    if _names_a_phone(letters):
        return MASKS["phone"]
    if letters not in ("", "id", "name") and _names_a_person(letters):
        return MASKS["handle"]
    return None
