"""A read-only copy of the counts, built from the entries and their increments."""

from collections.abc import Iterable, Iterator

from lexnorm_core.counts.table import Counts
from lexnorm_core.counts.tally import Tally
from worker.service.counts_topic.count_records import CountRecord, joint_timing, timing_in
from worker.service.counts_topic.layout import CorruptRecordError, Layout
from worker.service.counts_topic.stored import StoredEntries, WindowEnds, bucket_of_entry, entry_key_of


class Replica:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.table = Counts()
        self.ends = WindowEnds(layout.window)
        self._stored = StoredEntries()

    @property
    def newest(self) -> int | None:
        """The last bucket of the dated posts, or else of the undated ones."""
        return self.ends.undated if self.ends.dated is None else self.ends.dated

    def apply(self, key: bytes, value: bytes | None) -> None:
        """Takes a record's new value, or its tombstone. A record that cannot be read changes nothing."""
        if value is None:
            self._subtract(self._stored.put(key, None).values())
            return
        record = CountRecord.decode(value, self.layout)
        if entry_key_of(key) != record.key:
            raise CorruptRecordError("its key does not match its contents")
        if self._stored.is_outdated(key, value):
            return
        self._move_window(record)
        held = map(timing_in, self._stored.records_of(record.key).values())
        if self.ends.has_expired(record.bucket, joint_timing([record.timing, *held])):
            return
        ended = self._stored.put(key, value)
        replaced = ended.pop(key, None)
        self.table.replace(self._tally_in(replaced) if replaced else Tally(), record.tally)
        self._subtract(ended.values())

    def tallies(self) -> Iterator[tuple[int, Tally]]:
        """Yields each record's bucket and counts."""
        for key in self._stored.entry_keys():
            for value in self._stored.records_of(key).values():
                yield bucket_of_entry(key), self._tally_in(value)

    def _move_window(self, record: CountRecord) -> None:
        ends = self.ends.after([(record.bucket, record.timing)])
        if ends == self.ends:
            return
        self.ends = ends
        for key, timing in self._stored.timings().items():
            if ends.has_expired(bucket_of_entry(key), timing):
                self._subtract(self._stored.drop(key).values())

    def _subtract(self, values: Iterable[bytes]) -> None:
        for value in values:
            self.table.subtract(self._tally_in(value))

    def _tally_in(self, value: bytes) -> Tally:
        return CountRecord.decode(value, self.layout).tally
