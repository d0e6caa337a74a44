"""From a message's bytes, or a record of a file, to a post."""

import hashlib
import re
import time
from datetime import UTC, tzinfo
from functools import lru_cache
from typing import Any

from worker.posts import json_codec
from worker.posts.platforms import plain
from worker.posts.platforms.payload import Found, Record, dig
from worker.posts.platforms.plain import OWN_NAMES, Names, names_among
from worker.posts.platforms.registry import recognize, records_in
from worker.posts.post import Post, Skipped, UnusableError
from worker.posts.time_columns import zone_of
from worker.settings import FieldSettings
from worker.times import TimeError, parse_time

MAX_MESSAGE_BYTES = 1_048_576
MAX_NAME_LENGTH = 512
# A wrong time zone puts a post up to this far ahead.
_CLOCK_ERROR = 24 * 3600
_MOST_LINKS = 100

looks_like_json = re.compile(r'\s*(?:\{|\[\s*(?:[\[\]{"]|$)|\[[\d\s,.-]*\]\s*$|(?:-?[\d.]+|null|true|false)\s*$)').match
_is_binary = re.compile(r"[\x00-\x08\x0e-\x1a]").search


def decode_text(value: bytes) -> str:
    if len(value) > MAX_MESSAGE_BYTES:
        raise too_large()
    try:
        return value.decode().removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        raise UnusableError("not_text", f"byte {error.start + 1} is not UTF-8") from None


def parse_message(value: bytes, paths: FieldSettings, *, plain_text: bool = True) -> Post | Skipped:
    source = decode_text(value)
    if looks_like_json(source) or not plain_text:
        return parse_single(json_codec.decode(source), paths)
    return parse_text(source)


def parse_single(record: Any, settings: FieldSettings) -> Post | Skipped:
    """Where one message has one answer, so that a page cannot be taken apart."""
    inside = None if settings.text_field else records_in(record)
    if inside == []:
        return Skipped("not_a_post")
    try:
        post = parse_record(record, settings)
    except UnusableError as error:
        if inside and error.reason == "no_text":
            raise UnusableError("no_text", "it holds several posts: send each as a message of its own") from None
        raise
    if isinstance(post, Post):
        post.has_replies = len(inside or ()) > 1
    elif inside:
        raise UnusableError("no_text", "it is deleted, and has replies: send each as a message of its own")
    return post


def too_large() -> UnusableError:
    return UnusableError("too_large", f"the post is larger than {MAX_MESSAGE_BYTES:,} bytes, which is the limit")


def parse_text(text: str) -> Post:
    if _is_binary(text):
        raise UnusableError("not_text", "it holds binary data, not text")
    if not text.strip():
        raise UnusableError("no_text", "it is empty")
    return _with_id(_build(Found(None, text, None, None, None), {}, "a post a line"), None)


def parse_record(record: Any, settings: FieldSettings, *, is_row: bool = False) -> Post | Skipped:
    if not isinstance(record, dict):
        raise UnusableError("no_text", "a post in JSON must be an object")
    names, paths = names_among(tuple(record)), settings.paths
    # In Lexnorm's own form, and where the user names the text, a title is one more field to pass through.
    if names.title and (settings.text_field or (names.text == "text" and not is_row)):
        names = names._replace(title=None)
    found = plain.read(record, names)
    of_platform = None if settings.text_field or record.keys() <= OWN_NAMES else recognize(record)
    if isinstance(of_platform, Skipped):
        return of_platform
    if of_platform:
        lacking = [part for part in ("id", "time", "community") if getattr(of_platform, part) is None]
        found = of_platform._replace(**{part: getattr(found, part) for part in lacking})
        found = found._replace(community=record.get("community") or found.community)
    if paths:
        found = found._replace(**{part: dig(record, path) for part, path in paths.items()})
    if found.text is None:
        wanted = settings.text_field or names.text or "text"
        if wanted in record:
            raise UnusableError("no_text", f"its field {wanted!r} is null")
        raise UnusableError("no_text", f"it has no field {wanted!r}: name another with --text-field")
    post = _build(found, record, _source(found.platform, names, tuple(paths.items())))
    if found.time not in (None, ""):
        _read_time(post, settings, zone_of(record.get(names.zone or ""), settings.time_field or names.time))
    return _with_id(post, found.id)


@lru_cache(256)
def _source(platform: str | None, names: Names, paths: tuple[tuple[str, str], ...]) -> str:
    if platform:
        return ", ".join([f"{platform}'s fields", *(f"{part} in {path}" for part, path in paths)])
    fields = {"text": (names.title, names.text), "id": (names.id,), "time": (names.time, names.clock)}
    used = {part: " and ".join(dict.fromkeys(filter(None, found))) for part, found in fields.items()}
    used |= {"community": names.community or "", **dict(paths)}
    return ", ".join(f"{part} in {path}" if path else f"no {part}" for part, path in used.items())


def _build(found: Found, record: Record, source: str) -> Post:
    if not isinstance(found.text, str):
        raise UnusableError("bad_field", "the text is not a string")
    community = _name(found.community, "community")
    post = Post(
        id="",
        text=found.text,
        # It becomes a key in the counts and a label, where half an emoji cannot be written.
        community=None if community is None else str(community).encode(errors="replace").decode(),
        fields={name: value for name, value in record.items() if name not in OWN_NAMES},
        platform=found.platform,
        is_repost=found.is_repost or found.text.startswith("RT @"),
        written_time=found.time,
        language=found.language if isinstance(found.language, str) else None,
        links=tuple(found.links[:_MOST_LINKS]),
        source=source,
    )
    if not found.platform:
        # A field that another replaced is kept under a new name.
        used = {"id": found.id, "text": found.text, "community": found.community, "created_at": found.time}
        post.fields |= {f"source_{name}": record[name] for name in used if record.get(name, used[name]) != used[name]}
    return post


def _read_time(post: Post, settings: FieldSettings, own_zone: tzinfo | None) -> None:
    try:
        post.created_at = parse_time(post.written_time, settings.date_order, own_zone or settings.timezone or UTC)
    except TimeError as error:
        post.time_problem = str(error)
        post.fields["source_created_at"] = post.written_time
    else:
        if post.created_at > time.time() + _CLOCK_ERROR:
            post.time_problem = "the time is in the future"


def _with_id(post: Post, given: Any) -> Post:
    given_id = _name(given, "id")
    post.id = stable_id(post.text, post.community, post.created_at) if given_id is None else given_id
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
