"""Packs a feed's posts for the page, which unpacks a block of them only when it is to be shown."""

import base64
import gzip
import hashlib
from typing import Any

from worker.posts import json_codec
from worker.posts.post import Post

# A block of this size packs well, and unpacks with no delay that a reviewer would notice.
_BLOCK_BYTES = 60_000
# A browser opens no larger page well. Past this, only the posts that matter most are kept.
_MAX_PACKED_BYTES = 150 << 20
# Higher levels take much longer, and save little.
_COMPRESSION_LEVEL = 6
# The browser keeps a reviewer's work under this many digits of the checksum, so the number must not change.
_FEED_ID_LENGTH = 16

#: A finding in a post: its list, its row's number there, its offsets, its replacement, its confidence, and 1 if it is
#: an edit that was made.
Span = tuple[str, int | None, int, int, str, float, int]


class PackedPosts:
    def __init__(self) -> None:
        self.left_out = 0
        self._ids: list[str] = []
        self._communities: dict[str | None, int] = {None: 0}
        self._community_numbers: list[int] = []
        self._blocks: list[str] = []
        self._block_ends: list[int] = []
        self._waiting: list[bytes] = []
        self._waiting_bytes = 0
        self._packed_bytes = 0
        self._checksum = hashlib.sha256()

    @property
    def is_full(self) -> bool:
        return self._packed_bytes > _MAX_PACKED_BYTES

    @property
    def feed(self) -> str:
        """Tells these posts from any others."""
        return self._checksum.hexdigest()[:_FEED_ID_LENGTH]

    def __len__(self) -> int:
        return len(self._ids)

    def add(self, post: Post, spans: list[Span], *, is_kept: bool) -> None:
        self._checksum.update(json_codec.encode([post.id, post.text]))
        if not is_kept:
            self.left_out += 1
            return
        # As a string, since JavaScript would round a long number.
        self._ids.append(str(post.id))
        community_number = self._communities.setdefault(post.community, len(self._communities))
        self._community_numbers.append(community_number)
        self._waiting.append(json_codec.encode([post.text, spans]))
        self._waiting_bytes += len(self._waiting[-1])
        if self._waiting_bytes >= _BLOCK_BYTES:
            self._close_block()

    def finish(self) -> tuple[dict[str, Any], list[str]]:
        """Returns the index and the blocks."""
        if self._waiting:
            self._close_block()
        index = {
            "feed": self.feed,
            "ids": self._ids,
            "block_ends": self._block_ends,
            "communities": list(self._communities),
            "community_of": self._community_numbers,
        }
        return index, self._blocks

    def _close_block(self) -> None:
        packed = gzip.compress(b"[%s]" % b",".join(self._waiting), _COMPRESSION_LEVEL, mtime=0)
        self._blocks.append(base64.b64encode(packed).decode())
        self._block_ends.append(len(self._ids))
        self._waiting = []
        self._waiting_bytes = 0
        self._packed_bytes += len(self._blocks[-1])
