"""Remembers recent texts, so that a flood of one post is counted once."""

from zlib import adler32, crc32

_REMEMBERED = 100_000


class RecentTexts:
    """New texts are on trial until `commit`: those of a batch that was aborted will come again."""

    def __init__(self) -> None:
        self._pending: set[int] = set()
        self._newer: set[int] = set()
        self._older: set[int] = set()

    def is_new(self, text: str) -> bool:
        fingerprint = _fingerprint(text.strip().lower().encode(errors="replace"))
        new = not (fingerprint in self._pending or fingerprint in self._newer or fingerprint in self._older)
        self._pending.add(fingerprint)
        return new

    def commit(self) -> None:
        self._newer |= self._pending
        self._pending.clear()
        if len(self._newer) >= _REMEMBERED:
            self._older, self._newer = self._newer, set()

    def abort(self) -> None:
        self._pending.clear()


def _fingerprint(text: bytes) -> int:
    """Python's own hash differs from one process to the next, and these are pickled."""
    return crc32(text) << 32 | adler32(text)
