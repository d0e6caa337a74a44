"""A read-only copy of the counter's table, built from its entries and their increments."""

from collections import Counter, defaultdict
from collections.abc import Iterator

import orjson

from lexnorm_core.counts.records import CorruptRecordError, CountRecord, Layout, bucket_in, increment_in, offset_in
from lexnorm_core.counts.table import Counts, Tally


class Replica:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.table = Counts()
        #: The window's last bucket.
        self.newest: int | None = None
        # Encoded, which is a tenth of the size; a record is needed again only when it is replaced.
        self._entries: dict[bytes, bytes] = {}
        # By the entry's key, and then by the first offset.
        self._increments: defaultdict[bytes, dict[int, bytes]] = defaultdict(dict)

    def apply(self, key: bytes | None, value: bytes | None) -> None:
        """Takes a record's new value, or its tombstone. A record that cannot be read changes nothing."""
        entry_key, first = increment_in(key or b"") or (key or b"", None)
        if value is None:
            self._put(entry_key, first, None, {})
            return
        record, window = CountRecord.decode(value, self.layout), self.layout.window
        if entry_key != record.key:
            raise CorruptRecordError("its key does not match its contents")
        held = offset_in(self._entries[entry_key]) if entry_key in self._entries else -1
        # The entry includes that increment already. Only a writer that was not fenced can put back an older entry.
        if record.offset < held if first is None else first <= held:
            return
        if not record.is_ahead and (self.newest is None or record.bucket > self.newest):
            self.newest = record.bucket
            for expired in [key for key in self._keys() if window.has_expired(bucket_in(key) or 0, self.newest)]:
                self._drop(expired)
        if not window.has_expired(record.bucket, self.newest):
            self._put(entry_key, first, value, record.counts)
            if first is None:
                for included in [one for one in self._increments.get(entry_key, ()) if one <= record.offset]:
                    self._put(entry_key, included, None, {})

    def tallies(self) -> Iterator[tuple[int, Tally]]:
        """Returns each record's bucket and counts."""
        for key in self._keys():
            values = filter(None, [self._entries.get(key), *self._increments.get(key, {}).values()])
            yield from ((bucket_in(key) or 0, _counts_in(value)) for value in values)

    def _keys(self) -> list[bytes]:
        return list(self._entries | self._increments)

    def _drop(self, key: bytes) -> None:
        for first in [None, *self._increments.get(key, ())]:
            self._put(key, first, None, {})

    def _put(self, key: bytes, first: int | None, value: bytes | None, counts: Tally) -> None:
        """Replaces an entry, or its increment that begins at `first`. A value of None takes it out."""
        old = self._entries.pop(key, None) if first is None else self._increments[key].pop(first, None)
        self.table.replace(_counts_in(old) if old else {}, counts)
        if value and first is None:
            self._entries[key] = value
        elif value and first is not None:
            self._increments[key][first] = value
        if not self._increments.get(key):
            self._increments.pop(key, None)


def _counts_in(value: bytes) -> Tally:
    """Decodes a record, which was checked when it arrived."""
    return {community: Counter(words) for community, words in orjson.loads(value)["counts"].items()}
