"""Finds which platform a record is from, and reads it as that platform's."""

from worker.posts.platforms import activitypub, bluesky, envelopes, notices, plain, reddit, twitter
from worker.posts.platforms.described import read_as
from worker.posts.platforms.descriptions import DESCRIPTIONS
from worker.posts.platforms.payload import RawPost, Record
from worker.posts.post import Skipped


def _read_described(record: Record) -> RawPost | Skipped | None:
    platform = next(DESCRIPTIONS.of(record), None)
    return read_as(platform, record) if platform else None


# Each returns None for a record that is not its own.
_READERS = (notices.read, _read_described, bluesky.read, reddit.read, activitypub.read, twitter.read)


def recognize(record: Record) -> RawPost | Skipped | None:
    """Returns a platform's post or deletion, or `Skipped` for its other records. None means that it is no platform's.

    Raises `InvalidPostError` for a platform's record that should have a text, and has none.
    """
    for read in _READERS:
        if found := read(record):
            return found
    return None if plain.has_text(record) else _inside_envelope(record)


def _inside_envelope(record: Record) -> RawPost | Skipped | None:
    if not (contents := envelopes.opened(record)):
        return None
    envelope, inside = contents
    found = recognize(inside)
    if found is None:
        found = plain.read(inside)._replace(platform=envelope.name)
        if not (plain.has_text(inside) or found.is_deleted or envelope.is_deleted):
            return None
    if isinstance(found, Skipped):
        return found
    return found._replace(is_edit=found.is_edit or envelope.is_edit, is_deleted=found.is_deleted or envelope.is_deleted)


def is_known(record: Record) -> bool:
    """Returns whether a record is a platform's, or is in an envelope."""
    try:
        return recognize(record) is not None
    except Exception:  # It is reported when the record is parsed.
        return True
