"""Remembers recent texts and writers, so that a flood of one post, or from one account, is counted once."""

from zlib import adler32, crc32

from lexnorm_core.lexicon.cache import default_lexicon
from lexnorm_core.text.protected import find_protected

_REMEMBERED = 100_000
_SPACING = b" \t\n\r\f\v\0"
_DROP_INVISIBLE = dict.fromkeys(map(ord, "\xad\u200b\u200c\u200d\u2060\ufeff"))


class _RecentSet:
    """Holds the last `_REMEMBERED` fingerprints at least, and twice as many at most."""

    def __init__(self) -> None:
        self.pending: set[int] = set()
        self._newer: set[int] = set()
        self._older: set[int] = set()

    def is_new(self, key: bytes) -> bool:
        # Python's own hash differs from one process to the next, and these are pickled.
        fingerprint = crc32(key) << 32 | adler32(key)
        new = not (fingerprint in self.pending or fingerprint in self._newer or fingerprint in self._older)
        self.pending.add(fingerprint)
        return new

    def commit(self) -> None:
        self._newer |= self.pending
        self.pending.clear()
        if len(self._newer) >= _REMEMBERED:
            self._older, self._newer = self._newer, set()


class RecentTexts:
    """What is new stays on trial until `commit`: the posts of a batch that was aborted will come again."""

    def __init__(self) -> None:
        self._texts, self._uses = _RecentSet(), _RecentSet()

    def is_new(self, text: str) -> bool:
        """Texts that differ only in links, handles, case or spacing are the same."""
        if spans := find_protected(text)[0]:
            gaps = [(start, end) for start, end, kind in spans if kind not in ("hashtag", "entity")]
            ends, starts = [0, *(end for _, end in gaps)], [*(start for start, _ in gaps), len(text)]
            text = "".join([text[end:start] for end, start in zip(ends, starts, strict=True)])
        if not text.isascii() and not text.replace("\n", "").isprintable():
            text = "".join(text.translate(_DROP_INVISIBLE).split())
        return self._texts.is_new(text.lower().encode(errors="replace").translate(None, _SPACING))

    def without_own_repeats(self, words: frozenset[str], author: str | None, period: object) -> frozenset[str]:
        """Leaves out the unknown words that an author has already used in this period. A word needs several writers."""
        if author is None:
            return words
        unknown = words - default_lexicon().trusted
        keys = {word: f"{word} {period} {author}".encode(errors="replace") for word in unknown}
        return words.difference([word for word, key in keys.items() if not self._uses.is_new(key)])

    def commit(self) -> None:
        self._texts.commit()
        if self._uses.pending:
            self._uses.commit()

    def abort(self) -> None:
        self._texts.pending.clear()
        self._uses.pending.clear()
