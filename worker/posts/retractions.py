"""Says which earlier posts a deletion or an edit takes back, and names the headers of the tombstones that say so."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from worker.posts.post import Post, Skipped

REASON_HEADER = "lexnorm-reason"
POST_ID_HEADER = "lexnorm-post-id"

RetractionReason = Literal["deleted", "edited"]
Headers = list[tuple[str, bytes | None]]


class Retraction(NamedTuple):
    reason: RetractionReason
    #: None stands for every post with the record's key.
    post_id: str | int | None
    #: Whether a new version follows under the same id. Then only the post's events and mentions are taken back.
    is_overwritten: bool = False

    @property
    def headers(self) -> Headers:
        headers: Headers = [(REASON_HEADER, self.reason.encode())]
        if self.post_id is not None:
            headers.append((POST_ID_HEADER, id_as_bytes(self.post_id)))
        return headers


def id_as_bytes(post_id: str | int) -> bytes:
    return str(post_id).encode(errors="replace")


def retractions_of_deletion(deletion: Skipped) -> list[Retraction]:
    post_ids = deletion.post_ids or [None]
    return [Retraction("deleted", post_id) for post_id in dict.fromkeys(post_ids)]


def retractions_of_post(post: Post) -> list[Retraction]:
    """There are none unless the post is an edit. One with no id of its own does not say which post it edits."""
    if post.replaces:
        return [Retraction("edited", post_id) for post_id in dict.fromkeys(post.replaces)]
    if post.is_edit and post.has_own_id:
        return [Retraction("edited", post.id, is_overwritten=True)]
    return []


def retraction_of_tombstone(headers: Mapping[str, bytes | None]) -> Retraction:
    """A producer may use the same headers as Lexnorm does, to delete one of the posts that share a key."""
    reason: RetractionReason = "edited" if headers.get(REASON_HEADER) == b"edited" else "deleted"
    post_id = headers.get(POST_ID_HEADER)
    return Retraction(reason, post_id.decode(errors="replace") if post_id else None)
