"""Packs a feed's posts for the page, which unpacks a block of them only when it is to be shown."""

import base64
import gzip
import hashlib
from typing import Any

from worker.posts import json_codec
from worker.posts.post import Post

_BLOCK_BYTES = 60_000
# A browser opens no larger page well. Past this, only the posts that matter most are kept.
_MAX_PACKED_BYTES = 150 << 20

#: A place in a post: its list and its row's number there, its offsets, its replacement and its confidence.
Place = tuple[str, int, int, int, str, float]


class PackedPosts:
    def __init__(self) -> None:
        self.left_out = 0
        self._ids: list[str] = []
        self._communities: dict[str | None, int] = {None: 0}
        self._community_numbers: list[int] = []
        self._blocks: list[str] = []
        self._block_ends: list[int] = []
        self._waiting: list[bytes] = []
        self._waiting_bytes = self._packed_bytes = 0
        self._checksum = hashlib.sha256()

    @property
    def is_full(self) -> bool:
        return self._packed_bytes > _MAX_PACKED_BYTES

    def __len__(self) -> int:
        return len(self._ids)

    def add(self, post: Post, places: list[Place], *, is_kept: bool) -> None:
        self._checksum.update(json_codec.encode([post.id, post.text]))
        if not is_kept:
            self.left_out += 1
            return
        # As a string, since JavaScript would round a long number.
        self._ids.append(str(post.id))
        self._community_numbers.append(self._communities.setdefault(post.community, len(self._communities)))
        self._waiting.append(json_codec.encode([post.text, places]))
        self._waiting_bytes += len(self._waiting[-1])
        if self._waiting_bytes >= _BLOCK_BYTES:
            self._close_block()

    def finish(self) -> tuple[dict[str, Any], list[str]]:
        """Returns the index and the blocks. The index's `feed` tells these posts from any others."""
        if self._waiting:
            self._close_block()
        index = {"feed": self._checksum.hexdigest()[:16], "ids": self._ids, "block_ends": self._block_ends}
        return index | {"communities": list(self._communities), "community_of": self._community_numbers}, self._blocks

    def _close_block(self) -> None:
        packed = gzip.compress(b"[%s]" % b",".join(self._waiting), 6, mtime=0)
        self._blocks.append(base64.b64encode(packed).decode())
        self._block_ends.append(len(self._ids))
        self._waiting = []
        self._waiting_bytes = 0
        self._packed_bytes = self._packed_bytes + len(self._blocks[-1])
