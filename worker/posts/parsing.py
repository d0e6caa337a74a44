"""Parses a message's bytes, or a record of a file, into a post."""

import hashlib
import re
import time
from collections.abc import Mapping
from datetime import UTC, tzinfo
from functools import lru_cache
from typing import Any

from worker.posts import json_codec
from worker.posts.platforms import plain
from worker.posts.platforms.dispatch import recognize, split_record
from worker.posts.platforms.field_names import NATIVE_FIELDS, FieldNames, find_field_names
from worker.posts.platforms.payload import RawPost, Record, get_first, get_path, server_of
from worker.posts.post import InvalidPostError, Post, Skipped
from worker.posts.time_columns import zone_of
from worker.settings.inputs import FieldSettings
from worker.util.times import TimeError, parse_time

MAX_MESSAGE_BYTES = 1_048_576
MAX_NAME_LENGTH = 512
# A wrong time zone puts a post up to this far ahead.
_MAX_CLOCK_SKEW_SECONDS = 24 * 3600
_MAX_LINKS = 100
_PLAIN_TYPES = frozenset({str, int, float, type(None)})
_NO_AUTHOR = {"", "anonymous", "anon", "guest", "unknown", "none", "null", "n/a", "deleted", "[deleted]", "-", "0"}

looks_like_json = re.compile(r'\s*(?:\{|\[\s*(?:[\[\]{"]|$)|\[[\d\s,.-]*\]\s*$|(?:-?[\d.]+|null|true|false)\s*$)').match
_is_binary = re.compile(r"[\x00-\x08\x0e-\x1a]").search


def decode_text(value: bytes) -> str:
    if len(value) > MAX_MESSAGE_BYTES:
        raise too_large_error()
    try:
        return value.decode().removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        raise InvalidPostError("not_text", f"byte {error.start + 1} is not UTF-8") from None


def parse_message(value: bytes, paths: FieldSettings, *, plain_text: bool = True) -> Post | Skipped:
    """Parses a Kafka value or an HTTP body. Raises `InvalidPostError` if it is neither a post nor a known event."""
    source = decode_text(value)
    if looks_like_json(source) or not plain_text:
        return parse_single(json_codec.decode(source), paths)
    return parse_text(source)


def parse_single(record: Any, settings: FieldSettings) -> Post | Skipped:
    """Parses a record that must give one result, as on Kafka and over HTTP. A page of posts is refused."""
    if _is_native(record) and not settings.paths:
        return _parse_native(record, settings)
    inside = None if settings.text_field else split_record(record)
    if inside == []:
        return Skipped("not_a_post")
    try:
        post = parse_record(record, settings)
    except InvalidPostError as error:
        if inside and error.reason == "no_text":
            raise InvalidPostError("no_text", "it holds several posts: send each as a message of its own") from None
        raise
    if isinstance(post, Post):
        post.has_replies = len(inside or ()) > 1
    elif inside:
        raise InvalidPostError("no_text", "it is deleted, and has replies: send each as a message of its own")
    return post


def _is_native(record: Any) -> bool:
    """Most messages have only Lexnorm's own fields, and need no search for a platform or for names."""
    if type(record) is not dict or not record.keys() <= NATIVE_FIELDS:
        return False
    return type(record.get("text")) is str and _PLAIN_TYPES.issuperset(map(type, record.values()))


def _parse_native(record: Record, settings: FieldSettings) -> Post:
    text = record["text"]
    written_time = record.get("created_at")
    community = _community_of(record.get("community"))
    post = Post("", text, community, is_repost=text.startswith("RT @"), written_time=written_time)
    if written_time not in (None, ""):
        _read_time(post, settings, None)
    return _with_id(post, record.get("id"))


def too_large_error() -> InvalidPostError:
    return InvalidPostError("too_large", f"the post is larger than {MAX_MESSAGE_BYTES:,} bytes, which is the limit")


def parse_text(text: str) -> Post:
    if _is_binary(text):
        raise InvalidPostError("not_text", "it holds binary data, not text")
    if text.startswith("<?xml"):
        raise InvalidPostError("not_text", "it is XML: save it as a file, and publish that with 'lexnorm send'")
    if not text.strip():
        raise InvalidPostError("no_text", "it is empty")
    return _with_id(_build(RawPost(None, text, None, None, None), {}, "a post a line"), None)


def parse_record(
    record: Any, settings: FieldSettings, *, is_row: bool = False, chosen: Mapping[str, Any] | None = None
) -> Post | Skipped:
    """Parses a JSON object or a table's row, as a platform's payload or else by the names of its fields.

    `chosen` has the fields that a file's values point to, by the part of the post that each holds.
    """
    if not isinstance(record, dict):
        raise InvalidPostError("no_text", "a post in JSON must be an object")
    if not (is_row or chosen or settings.paths) and _is_native(record):
        post = _parse_native(record, settings)
        post.source = _source(None, find_field_names(tuple(record)), ())
        return post
    names = find_field_names(tuple(record))
    paths = settings.paths
    if chosen:
        names = names._replace(**{part: name for part, name in chosen.items() if name is None or name in record})
    # In Lexnorm's own form, and where the user names the text, a title is one more field to pass through.
    if names.title and (settings.text_field or (names.text == "text" and not is_row)):
        names = names._replace(title=None)
    raw = plain.read(record, names, is_row=is_row)
    from_platform = None if record.keys() <= NATIVE_FIELDS else recognize(record)
    if settings.text_field and not _deletes(from_platform, record, settings.text_field):
        from_platform = None
    if isinstance(from_platform, Skipped):
        return from_platform
    if from_platform:
        parts = "id", "time", "community", "author", "url"
        lacking = {part: getattr(raw, part) for part in parts if getattr(from_platform, part) is None}
        raw = from_platform._replace(**lacking, is_deleted=from_platform.is_deleted or raw.is_deleted)
        own = record.get("community")
        raw = raw._replace(community=own if own and not isinstance(own, dict) else raw.community)
    elif isinstance(raw.community, dict):
        raw = raw._replace(community=get_first(raw.community, "name", "title", "id"))
    if raw.is_deleted:
        # Debezium's deletion has the row under "before".
        named = {part: get_first(record, path, path.replace("after.", "before.")) for part, path in paths.items()}
        raw = raw._replace(**{part: value for part, value in named.items() if value is not None})._replace(text="")
    elif paths:
        raw = raw._replace(**{part: get_path(record, path) for part, path in paths.items()})
    if raw.text is None:
        wanted = settings.text_field or names.text or "text"
        if wanted in record:
            raise InvalidPostError("no_text", f"its field {wanted!r} is null")
        raise InvalidPostError("no_text", f"it has no field {wanted!r}: name another with --text-field")
    post = _build(raw, record, _source(raw.platform, names, tuple(paths.items())))
    if raw.time not in (None, ""):
        _read_time(post, settings, zone_of(record.get(names.zone or ""), settings.time_field or names.time))
    if not raw.is_deleted:
        return _with_id(post, raw.id)
    if _check_name(raw.id, "id") is None:
        return Skipped("deleted")
    return Skipped("deleted", post_ids=(_with_id(post, raw.id).id, *post.replaces), post=post)


def _deletes(found: RawPost | Skipped | None, record: Record, text_field: str) -> bool:
    """A table may join a deleted Reddit post to a comment, which is still there in the column that the user names."""
    if not (isinstance(found, RawPost) and found.is_deleted):
        return False
    is_the_posts = text_field.rpartition(".")[2] in ("title", "selftext", "body", "text")
    return found.platform != "reddit" or is_the_posts or not get_path(record, text_field)


@lru_cache(256)
def _source(platform: str | None, names: FieldNames, paths: tuple[tuple[str, str], ...]) -> str:
    if platform:
        return ", ".join([f"{platform}'s fields", *(f"{part} in {path}" for part, path in paths)])
    fields = {"text": (names.title, names.text), "id": (names.id,), "time": (names.time, names.clock)}
    used = {part: " and ".join(dict.fromkeys(filter(None, raw))) for part, raw in fields.items()}
    used |= {"community": names.community or "", **dict(paths)}
    return ", ".join(f"{part} in {path}" if path else f"no {part}" for part, path in used.items())


def _build(raw: RawPost, record: Record, source: str) -> Post:
    if not isinstance(raw.text, str):
        raise InvalidPostError("bad_field", "the text is not a string: give its whole path to --text-field")
    post = Post(
        id="",
        text=raw.text,
        community=_community_of(raw.community),
        fields={name: value for name, value in record.items() if name not in NATIVE_FIELDS},
        platform=raw.platform,
        is_repost=raw.is_repost or raw.text.startswith("RT @"),
        written_time=raw.time,
        language=raw.language if isinstance(raw.language, str) else None,
        links=tuple(raw.links[:_MAX_LINKS]),
        source=source,
        author=_author_of(raw.author),
        url=raw.url if server_of(raw.url) else None,
        is_edit=raw.is_edit,
        replaces=tuple(filter(None, (_check_name(one, "id") for one in raw.replaces))),
    )
    if not raw.platform:
        # A field that another replaced is kept under a new name.
        used = {"id": raw.id, "text": raw.text, "community": raw.community, "created_at": raw.time}
        post.fields |= {f"source_{name}": record[name] for name in used if record.get(name, used[name]) != used[name]}
    return post


def _community_of(given: Any) -> str | None:
    community = _check_name(given, "community")
    # The community becomes a key in the counts and a metric label, and neither can hold a lone surrogate.
    return None if community is None else str(community).encode(errors="replace").decode()


def _author_of(given: Any) -> str | None:
    """A name that many people share tells nobody apart."""
    name = str(given).strip().lower() if isinstance(given, str | int) else ""
    return None if name in _NO_AUTHOR else name


def _read_time(post: Post, settings: FieldSettings, own_zone: tzinfo | None) -> None:
    try:
        post.created_at = parse_time(post.written_time, settings.date_order, own_zone or settings.timezone or UTC)
    except TimeError as error:
        post.time_problem = str(error)
        post.fields["source_created_at"] = post.written_time
    else:
        if post.created_at > time.time() + _MAX_CLOCK_SKEW_SECONDS:
            post.time_problem = "the time is in the future"


def _with_id(post: Post, given: Any) -> Post:
    given_id = _check_name(given, "id")
    post.has_own_id = given_id is not None
    post.id = stable_id(post.text, post.community, post.created_at) if given_id is None else given_id
    return post


def _check_name(value: Any, what: str) -> str | int | None:
    if isinstance(value, str):
        value = value.strip()
    if value is None or value == "":
        return None
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return int(value)
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise InvalidPostError("bad_field", f"the {what} is neither a string nor a whole number")
    if len(str(value)) > MAX_NAME_LENGTH:
        raise InvalidPostError(
            "bad_field", f"the {what} is longer than {MAX_NAME_LENGTH} characters, which is the limit"
        )
    return value


def stable_id(*parts: object) -> str:
    """Returns a hash of the parts that is the same in every process."""
    return hashlib.blake2b("\x1f".join(map(str, parts)).encode(errors="surrogatepass"), digest_size=12).hexdigest()
