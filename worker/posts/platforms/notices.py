"""Tells the records that hold no post: a platform's deletions, its other events, and an API's error replies."""

from typing import NamedTuple

from worker.posts.platforms import plain
from worker.posts.platforms.paths import Shapes, get_first
from worker.posts.platforms.payload import RawPost, Record, deletion, without
from worker.posts.post import InvalidPostError, Skipped
from worker.posts.prose import unread_prose


class Notice(NamedTuple):
    marks: str
    #: If set, the record has no fields but these, since the marks alone could be a post's.
    only: str = ""
    #: Of a deletion: the platform, and the paths of the deleted post's id.
    deletes: tuple[str, str] | None = None
    is_error: bool = False


_X_NOTICES = ("limit", "scrub_geo", "status_withheld", "user_withheld", "disconnect", "warning")
_X_BATCH = "id action created_at redacted_at reason"
_MASTODON = "event payload stream"
_SLACK_DELETION = "slack", "previous_message.client_msg_id previous_message.ts deleted_ts message.ts client_msg_id ts"
_ERROR_MARKS = ("error", "errors", "error_code", "error_id", "retry_after", "code", "statusCode")
_ERROR_FIELDS = f"{' '.join(_ERROR_MARKS)} message description detail title error_description error_message error_name"
_ERROR_FIELDS += " ok success status type reason global parameters error_type documentation_url request_id"
_NOTICES = Shapes(
    # X: its first API, its activity and compliance streams, a batch of compliance checks, and profiles.
    Notice("delete.status.", deletes=("twitter", "delete.status.id_str delete.status.id")),
    Notice("delete.favorite."),
    *(Notice(name, only=name) for name in _X_NOTICES),
    Notice("data.event_type=post.delete", deletes=("twitter", "data.payload.id")),
    Notice("data.delete.event_at", deletes=("twitter", "data.delete.tweet.id data.delete.post.id")),
    Notice("data.*.event_at !data.text", only="data"),
    Notice("action=delete id", only=_X_BATCH, deletes=("twitter", "id")),
    Notice("action id", only=_X_BATCH),
    Notice("meta.result_count=0", only="meta"),
    Notice("errors.0.disconnect_type", only="errors"),
    Notice("errors.0.connection_issue", only="errors"),
    Notice("default_profile screen_name id_str"),
    Notice("public_metrics.followers_count username"),
    # Mastodon. Another tool's event of the same name may hold a whole record.
    Notice("event=delete !payload.*", only=_MASTODON, deletes=("mastodon", "payload")),
    Notice("event=notification|notifications_merged|filters_changed|conversation|encrypted_message", only=_MASTODON),
    Notice("event=announcement|announcement.reaction|announcement.delete", only=_MASTODON),
    # Slack changes a deleted message that has replies into a tombstone.
    Notice("subtype=message_deleted|tombstone type=message", deletes=_SLACK_DELETION),
    Notice("subtype=message_changed message.subtype=tombstone", deletes=_SLACK_DELETION),
    # Bluesky: the server's notices, a gap in a thread, and a profile.
    Notice("kind=identity|account did", only="kind did time_us identity account"),
    Notice("$type=error error", only="$type error message"),
    Notice("notFound=True", only="$type uri notFound", deletes=("bluesky", "uri")),
    Notice("did handle indexedAt !record"),
    Notice("did handle description !record"),
    # Reddit: the stub for more comments, an account and a community.
    Notice("kind=more|t2|t5 data. !data.text", only="kind data"),
    # A profile from Mastodon's API, and from ActivityPub.
    Notice("acct username note"),
    Notice("inbox outbox type"),
    *(Notice(mark, only=_ERROR_FIELDS, is_error=True) for mark in _ERROR_MARKS),
)


def read(record: Record) -> RawPost | Skipped | None:
    for notice in _NOTICES.of(record):
        if notice.only and not record.keys() <= set(notice.only.split()):
            continue
        if not (notice.only or notice.deletes) and _holds_more_than_a_profile(record):
            continue
        if notice.is_error:
            # A table's cells are text, and its column "code" or "error" may be about the post.
            if not record[notice.marks] or (notice.marks == "code" and isinstance(record["code"], str)):
                continue
            raise InvalidPostError("no_text", "it is an API's error reply, so posts may be missing here")
        if notice.deletes:
            return deletion(notice.deletes[0], get_first(record, notice.deletes[1]))
        return Skipped("not_a_post")
    return None


def _holds_more_than_a_profile(record: Record) -> bool:
    """A table of posts may have the columns of their writers' profiles."""
    others = without(record, "description", "note", "summary", "name")
    texts = {name: value for name, value in others.items() if isinstance(value, str)}
    return plain.has_text(texts) or bool(unread_prose(texts))
