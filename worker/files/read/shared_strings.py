"""Opens a workbook with its shared strings on disk. They hold all of its text, and openpyxl keeps them in memory."""

import tempfile
import weakref
from array import array
from typing import IO, Any
from xml.etree.ElementTree import iterparse

from openpyxl.reader.excel import ExcelReader
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS

_ITEM, _TEXT, _RUN = (f"{{{SHEET_MAIN_NS}}}{name}" for name in ("si", "t", "r"))
_BYTES_IN_MEMORY = 8 << 20


class SpooledStrings:
    def __init__(self, source: IO[bytes]) -> None:
        self._file = tempfile.SpooledTemporaryFile(_BYTES_IN_MEMORY)  # noqa: SIM115
        self._ends = array("q", [0])
        weakref.finalize(self, self._file.close)
        events = iterparse(source, ("start", "end"))
        _, root = next(events)
        for event, element in events:
            if event == "end" and element.tag == _ITEM:
                pieces = [*element.iterfind(_TEXT), *element.iterfind(f"{_RUN}/{_TEXT}")]
                self._ends.append(self._ends[-1] + self._file.write("".join(one.text or "" for one in pieces).encode()))
                root.clear()

    def __getitem__(self, number: int) -> str:
        self._file.seek(self._ends[number])
        return self._file.read(self._ends[number + 1] - self._ends[number]).decode()


class _Reader(ExcelReader):
    shared_strings: Any
    package: Any

    def read_strings(self) -> None:
        if (part := self.package.find(SHARED_STRINGS)) is not None:
            with self.archive.open(part.PartName[1:]) as source:
                self.shared_strings = SpooledStrings(source)


def open_workbook(file: IO[bytes], *, with_results: bool = False) -> Any:
    """With `with_results`, a formula's cell holds its saved result."""
    reader = _Reader(file, read_only=True, data_only=with_results)
    reader.read()
    return reader.wb
