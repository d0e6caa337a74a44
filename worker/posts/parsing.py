"""Parses a message's bytes, or a record of a file, into a post."""

import hashlib
import re
import time
from collections.abc import Mapping
from contextlib import suppress
from datetime import UTC, tzinfo
from functools import lru_cache
from typing import Any

from worker.posts import json_codec
from worker.posts.platforms import plain
from worker.posts.platforms.dispatch import recognize
from worker.posts.platforms.field_names import NATIVE_FIELDS, FieldNames, find_field_names
from worker.posts.platforms.pages import PageProse, flattened
from worker.posts.platforms.paths import as_list, get_path, is_set
from worker.posts.platforms.payload import RawPost, Record, is_removed, server_of, without
from worker.posts.post import InvalidPostError, Post, Skipped
from worker.posts.prose import unread_prose
from worker.posts.time_columns import zone_of
from worker.settings.inputs import AUTO, FieldSettings
from worker.util.times import TimeError, parse_time

#: Kafka's usual limit for a message.
MAX_MESSAGE_BYTES = 1_048_576
#: An id or a community becomes a key in Kafka, and a community a metric's label.
MAX_NAME_LENGTH = 512
# A wrong time zone puts a post up to this far ahead.
_MAX_CLOCK_SKEW_SECONDS = 24 * 3600
# The text is searched for each link.
_MAX_LINKS = 100
_PLAIN_TYPES = frozenset({str, int, float, type(None)})
_NO_AUTHOR = {"", "anonymous", "anon", "guest", "unknown", "none", "null", "n/a", "-", "0"}
_NO_AUTHOR |= {"deleted", "[deleted]", "[removed]"}
_NO_STRING = "the text is not a string: give its whole path to --text-field"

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
    inside = [one for one in flattened(record, settings.only_text_fields) if not isinstance(one, PageProse)]
    if inside == [Skipped("not_a_post")]:
        return Skipped("not_a_post")
    is_single = bool(inside) and inside[0] is record
    try:
        post = parse_record(record, settings)
    except InvalidPostError as error:
        if not is_single and error.reason == "no_text":
            raise InvalidPostError("no_text", "it holds several posts: send each as a message of its own") from None
        raise
    if isinstance(post, Post):
        post.has_replies = len(inside) > 1
    elif len(inside) > 1:
        raise InvalidPostError("no_text", "it holds no post, but has replies: send each as a message of its own")
    return post


def _is_native(record: Any) -> bool:
    """Most messages have only Lexnorm's own fields, and need no search for a platform or for names."""
    if type(record) is not dict or not record.keys() <= NATIVE_FIELDS:
        return False
    # A text in brackets may be Reddit's mark for a deleted one.
    text = record.get("text")
    return type(text) is str and not text.startswith("[") and _PLAIN_TYPES.issuperset(map(type, record.values()))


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
    return _with_id(_build(RawPost(None, text, None), {}, "a post a line"), None)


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
    title = record.get(names.title or "")
    if chosen:
        names = names._replace(**{part: name for part, name in chosen.items() if name is None or name in record})
    if settings.only_text_fields:
        names = names._replace(text=None)
    # In Lexnorm's own form, a title beside a text is one more field to pass through.
    if names.title and names.text == "text" and not is_row and not plain.is_blank(record["text"]):
        names = names._replace(title=None)
    raw = plain.read(record, names, is_row=is_row)
    if chosen and "title" in chosen:
        raw = raw._replace(known=(*raw.known, title))
    if found := _from_platform(record, settings):
        if isinstance(found, Skipped):
            return found
        raw = _completed(found, raw, record)
    if settings.paths:
        raw = _with_named_fields(raw, record, settings)
    if raw.is_deleted:
        raw = raw._replace(text="")
    if raw.text is None:
        wanted = settings.text_column or names.text or "text"
        if wanted in record:
            raise InvalidPostError("no_text", f"its field {wanted!r} is null")
        raise InvalidPostError("no_text", f"it has no field {wanted!r}: name another with --text-field")
    post = _build(raw, record, _source(raw.platform, names, tuple(settings.paths.items())))
    if raw.time not in (None, ""):
        _read_time(post, settings, zone_of(record.get(names.zone or ""), settings.time_field or names.time))
    post = _with_id(post, raw.id)
    # A row that says "[deleted]" may hold other people's words too. Any other deletion holds only its own post's.
    if not raw.is_deleted or any(map(is_removed, raw.known)):
        post.unread = unread_prose(record, post.text, [*raw.known, post.community])
    if raw.is_deleted and post.has_own_id:
        return Skipped("deleted", (post.id, *post.replaces), post, post.unread)
    if raw.is_deleted:
        return Skipped("deleted", unread=post.unread)
    # An edit that leaves no words still retracts the old ones.
    if raw.is_wordless and not (post.text or post.is_edit):
        return Skipped("not_a_post", unread=post.unread)
    return post


def _from_platform(record: Record, settings: FieldSettings) -> RawPost | Skipped | None:
    """Where the user names the text, a platform only says whether the post is deleted."""
    if record.keys() <= NATIVE_FIELDS:
        return None
    if not settings.only_text_fields:
        return recognize(record)
    texts = [get_path(record, path) for path in settings.only_text_fields]
    with suppress(InvalidPostError):
        found = recognize(record)
        # A table may join a deleted Reddit post to a comment that is still there.
        if isinstance(found, RawPost) and found.is_deleted:
            is_the_posts = found.platform != "reddit" or all(not text or text in found.known for text in texts)
            return found if is_the_posts else None
    return Skipped("deleted") if all(map(is_removed, texts)) else None


def _completed(found: RawPost, by_names: RawPost, record: Record) -> RawPost:
    """Fills in what a platform's reader did not find. A `community` field overrides the platform's."""
    parts = "id", "time", "community", "author", "url"
    lacking = {part: getattr(by_names, part) for part in parts if getattr(found, part) is None}
    if record.get("community") and not isinstance(record["community"], dict):
        lacking["community"] = record["community"]
    return found._replace(**lacking, is_deleted=found.is_deleted or is_set(record, "__deleted"))


def _with_named_fields(raw: RawPost, record: Record, settings: FieldSettings) -> RawPost:
    paths = without(settings.paths, "text")
    if raw.is_deleted:
        # Debezium's deletion has the row under "before".
        named = {part: get_path(record, path.replace("after.", "before.")) for part, path in paths.items()}
        return raw._replace(**{part: value for part, value in named.items() if value is not None})
    named = {part: get_path(record, path) for part, path in paths.items()}
    if settings.text_fields:
        values = (raw.text if path == AUTO else get_path(record, path) for path in settings.text_fields)
        texts = [text for value in values for text in as_list(value)]
        if not all(isinstance(text, str) for text in texts):
            raise InvalidPostError("bad_field", _NO_STRING)
        named["text"] = "\n\n".join(dict.fromkeys(filter(str.strip, texts))) if texts else None
        named["known"] = () if settings.only_text_fields else raw.known
        named["links"] = () if settings.only_text_fields else raw.links
    return raw._replace(**named)


@lru_cache(256)
def _source(platform: str | None, names: FieldNames, named: tuple[tuple[str, Any], ...]) -> str:
    paths = [(part, path if isinstance(path, str) else " and ".join(path)) for part, path in named]
    if platform:
        return ", ".join([f"{platform}'s fields", *(f"{part} in {path}" for part, path in paths)])
    fields = {"text": (names.title, names.text), "id": (names.id,), "time": (names.time, names.clock)}
    used = {part: " and ".join(dict.fromkeys(filter(None, raw))) for part, raw in fields.items()}
    used |= {"community": names.community or "", **dict(paths)}
    return ", ".join(f"{part} in {path}" if path else f"no {part}" for part, path in used.items())


def _build(raw: RawPost, record: Record, source: str) -> Post:
    if not isinstance(raw.text, str):
        raise InvalidPostError("bad_field", _NO_STRING)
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
