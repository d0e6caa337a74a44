"""A read-only copy of the counter's table, built from its entries."""

from collections import Counter
from collections.abc import Iterator

import orjson

from lexnorm_core.counts.records import CorruptRecordError, CountRecord, Layout, bucket_in, offset_in
from lexnorm_core.counts.table import Counts, Tally


class Replica:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.table = Counts()
        self.newest: int | None = None
        # Encoded, which is a tenth of the size; an entry is needed again only when it is replaced.
        self._entries: dict[bytes, bytes] = {}

    def apply(self, key: bytes | None, value: bytes | None) -> None:
        """Takes an entry's new value, or its tombstone. A record that cannot be read changes nothing."""
        if value is None:
            self._drop(key or b"")
            return
        entry, window = CountRecord.decode(value, self.layout), self.layout.window
        if key != entry.key:
            raise CorruptRecordError("its key does not match its contents")
        # Only a writer that was not fenced can have put back an older entry.
        if entry.key in self._entries and entry.offset < offset_in(self._entries[entry.key]):
            return
        if self.newest is None or entry.bucket > self.newest:
            self.newest = entry.bucket
            for expired in [key for key in self._entries if window.has_expired(bucket_in(key) or 0, self.newest)]:
                self._drop(expired)
        if not window.has_expired(entry.bucket, self.newest):
            self.table.replace(self._counts_of(entry.key), entry.counts)
            self._entries[entry.key] = value

    def tallies(self) -> Iterator[tuple[int, Tally]]:
        """Returns each entry's bucket and counts."""
        return ((bucket_in(key) or 0, self._counts_of(key)) for key in self._entries)

    def _drop(self, key: bytes) -> None:
        self.table.replace(self._counts_of(key), {})
        self._entries.pop(key, None)

    def _counts_of(self, key: bytes) -> Tally:
        """Decodes an entry, which was checked when it arrived."""
        counts = orjson.loads(self._entries[key])["counts"] if key in self._entries else {}
        return {community: Counter(words) for community, words in counts.items()}
