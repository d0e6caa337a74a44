"""Implements `--redact`, which masks URLs, email addresses, handles and phone numbers in every field of a post."""

import re
from dataclasses import replace
from typing import Any

from lexnorm_core.text.protected_spans import MASKS
from lexnorm_core.text.redaction import redact
from worker.posts.parsing import stable_id
from worker.posts.post import Post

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


def redact_post(post: Post) -> Post:
    found: set[str] = set()
    text = redact(post.text, found, post.links)
    bare_handles = {_handle_mark("", address).replace("\\", "").lower() for address in found}
    if post.author and not post.author.isdecimal():
        bare_handles.add(post.author)
    return replace(
        post,
        # A mask would make all such ids the same.
        id=post.id if redact(str(post.id)) == str(post.id) else stable_id(post.id),
        text=text,
        links=(),
        community=post.community and redact(post.community),
        # A platform's payload names its people in too many ways to find them all.
        fields={} if post.platform else _scrub(post.fields, bare_handles),
    )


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
