"""From a message's bytes, or a record of a file, to a post."""

import hashlib
import re
from typing import Any

from worker.posts import json_codec
from worker.posts.platforms import Found, Record, dig, posts_in_page, recognize
from worker.posts.post import Post, Skipped, UnusableError
from worker.settings import FieldSettings
from worker.times import parse_time

MAX_MESSAGE_BYTES = 1_048_576
MAX_NAME_LENGTH = 512
# In order of preference. Case, spaces and hyphens in a name do not matter.
TEXT_NAMES = ("text", "body", "content", "message", "post", "comment", "review", "tweet")
_ID_NAMES = ("id", "post_id")
_TIME_NAMES = ("created_at", "createdat", "timestamp", "date", "time")
_COMMUNITY_NAMES = ("community", "subreddit", "forum")
_OWN_NAMES = frozenset({"id", "text", "community", "created_at"})

looks_like_json = re.compile(r'\s*(?:\{|\[\s*(?:[\[\]{"]|$)|\[[\d\s,.-]*\]\s*$|(?:-?[\d.]+|null|true|false)\s*$)').match
_is_binary = re.compile(r"[\x00-\x08\x0e-\x1a]").search


def parse_message(value: bytes, paths: FieldSettings, *, plain_text: bool = True) -> Post | Skipped:
    if len(value) > MAX_MESSAGE_BYTES:
        raise too_large()
    try:
        source = value.decode().removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        raise UnusableError("not_text", f"byte {error.start + 1} is not UTF-8") from None
    if looks_like_json(source) or not plain_text:
        return parse_record(json_codec.decode(source), paths)
    return parse_text(source)


def too_large() -> UnusableError:
    return UnusableError("too_large", f"the post is larger than {MAX_MESSAGE_BYTES:,} bytes, which is the limit")


def parse_text(text: str) -> Post:
    if _is_binary(text):
        raise UnusableError("not_text", "it holds binary data, not text")
    if not text.strip():
        raise UnusableError("no_text", "it is empty")
    return _build(Found(None, text, None, None, None), {})


def parse_record(record: Any, paths: FieldSettings) -> Post | Skipped:
    if not isinstance(record, dict):
        raise UnusableError("no_text", "a post in JSON must be an object")
    is_plain = paths.text_field or ("text" in record and record.keys() <= _OWN_NAMES)
    found = None if is_plain else recognize(record)
    if isinstance(found, Skipped):
        return found
    if found is None and record.keys() <= _OWN_NAMES:
        found = Found(None, record.get("text"), record.get("id"), record.get("created_at"), record.get("community"))
    elif found is None:
        names = {field_name(name): name for name in record}
        text, id_, time, community = (
            next((record[names[name]] for name in wanted if name in names), None)
            for wanted in (TEXT_NAMES, _ID_NAMES, _TIME_NAMES, _COMMUNITY_NAMES)
        )
        found = Found(None, text, id_, time, community)
    elif record.get("community"):
        found = found._replace(community=record["community"])
    chosen = {
        "text": paths.text_field,
        "id": paths.id_field,
        "time": paths.time_field,
        "community": paths.community_field,
    }
    if any(chosen.values()):
        found = found._replace(**{name: dig(record, path) for name, path in chosen.items() if path})
    if found.text is None:
        if posts_in_page(record) is not None:
            raise UnusableError("no_text", "it holds several posts: send each as a message of its own")
        raise UnusableError(
            "no_text", f"it has no field {paths.text_field or 'text'!r}: name another with --text-field"
        )
    return _build(found, record)


def field_name(name: str) -> str:
    return name if name in _OWN_NAMES else name.strip().lower().replace(" ", "_").replace("-", "_")


def _build(found: Found, record: Record) -> Post:
    if not isinstance(found.text, str):
        raise UnusableError("bad_field", "the text is not a string")
    community = _name(found.community, "community")
    post = Post(
        id="",
        text=found.text,
        # It becomes a key in the counts and a label, where half an emoji cannot be written.
        community=None if community is None else str(community).encode(errors="replace").decode(),
        fields={name: value for name, value in record.items() if name not in _OWN_NAMES},
        platform=found.platform,
        is_repost=found.is_repost or found.text.startswith("RT @"),
    )
    if found.time not in (None, ""):
        try:
            post.created_at = parse_time(found.time)
        except ValueError as error:
            post.time_problem = str(error)
            post.fields["source_created_at"] = found.time
    given_id = _name(found.id, "id")
    post.id = stable_id(post.text, post.community, post.created_at) if given_id is None else given_id
    if not found.platform:
        # A field that a path replaced is kept under another name.
        used = {"id": found.id, "text": found.text, "community": found.community, "created_at": found.time}
        post.fields |= {f"source_{name}": record[name] for name in used if record.get(name, used[name]) != used[name]}
    return post


def _name(value: Any, what: str) -> str | int | None:
    if isinstance(value, str):
        value = value.strip()
    if value is None or value == "":
        return None
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return int(value)
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise UnusableError("bad_field", f"the {what} is neither a string nor a whole number")
    if len(str(value)) > MAX_NAME_LENGTH:
        raise UnusableError("bad_field", f"the {what} is longer than {MAX_NAME_LENGTH} characters, which is the limit")
    return value


def stable_id(*parts: object) -> str:
    return hashlib.blake2b("\x1f".join(map(str, parts)).encode(errors="surrogatepass"), digest_size=12).hexdigest()
