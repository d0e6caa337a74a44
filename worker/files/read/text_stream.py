"""Reads bytes as text, whatever their encoding."""

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from lexnorm_core import LexnormError
from worker.files.read.binary import SAMPLE_BYTES, Binary, name_of, open_binary
from worker.posts.post import InvalidPostError
from worker.util.terminal import warn

# The search for the end of a line stops here, since a small compressed file can hold an endless line.
_MAX_SKIPPED_CHARACTERS = 1 << 27
_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_OTHER_FORMATS = {
    b"PK\x03\x04": "a zip archive or a spreadsheet: unpack it, or save it as CSV",
    b"\xd0\xcf\x11\xe0": "an old or locked spreadsheet: save it as .xlsx or CSV",
    b"PAR1": "a Parquet file: save it as CSV",
    b"%PDF-": "a PDF file",
}
_has_stray_byte = re.compile("[\udc80-\udcff]").search
_has_wide_character = re.compile("[\x80-\udc7f\udd00-\U0010ffff]").search
# Windows itself reads the five bytes that code page 1252 leaves out as the characters of the same number.
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(0x80, 0x100)}


class TextStream:
    """Decodes a file, with "\\n" line endings. Bytes that are not UTF-8 are kept for `repair` to decode."""

    def __init__(self, name: str, binary: Binary, encoding: str | None, remedy: str = "give --encoding") -> None:
        """Detects the encoding, unless it is given. `remedy` is the advice to show when decoding fails."""
        self.name = name
        self._remedy = remedy
        start = binary.peek(SAMPLE_BYTES)
        for mark, description in _OTHER_FORMATS.items():
            if start.startswith(mark):
                raise LexnormError(f"{name} is {description}")
        self._may_be_windows = encoding is None
        encoding = encoding or _encoding_of(start)
        try:
            self.file = io.TextIOWrapper(binary, encoding, errors="surrogateescape")
        except LookupError:
            raise LexnormError(f"unknown encoding {encoding!r}") from None
        #: The start of the text, for detecting its format.
        self.sample = start.decode(encoding, "replace").lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
        self._warned = False

    def lines(self, max_length: int) -> Iterator[str | None]:
        """Yields each line, or None for one that is too long. Such a line is skipped without being held in memory."""
        while line := self.file.readline(max_length + 2):
            if len(line) <= max_length + 1:
                yield line.lstrip("\ufeff")
                continue
            yield None
            skipped = 0
            while line and not line.endswith("\n"):
                if (skipped := skipped + len(line)) > _MAX_SKIPPED_CHARACTERS:
                    raise LexnormError(f"{self.name} has a line that does not end, and is not read past it")
                line = self.file.readline(SAMPLE_BYTES)

    def repair(self, record: str) -> str:
        """Decodes stray bytes as Windows-1252. Raises `InvalidPostError` if the file has another known encoding."""
        if record.isascii():
            return record
        if _has_wide_character(record) and not self._warned:
            self._may_be_windows = False
        if not _has_stray_byte(record):
            return record
        if not self._may_be_windows:
            raise InvalidPostError("not_text", f"it has bytes that do not fit the file's encoding: {self._remedy}")
        if not self._warned:
            self._warned = True
            warn(f"{self.name} is not UTF-8, and is read as Windows-1252. If it is something else, {self._remedy}.")
        return record.encode(errors="surrogateescape").decode("ascii", "surrogateescape").translate(_WINDOWS_1252)


@contextmanager
def open_text(path: Path) -> Iterator[TextStream]:
    """Opens a text file that `--encoding` does not apply to, such as a word list."""
    with open_binary(path) as binary:
        yield TextStream(name_of(path), binary, None, "save it as UTF-8")


def _encoding_of(start: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return encoding
    even = start[:200:2].count(0)
    odd = start[1:200:2].count(0)
    if max(even, odd) > len(start[:200]) / 4 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8-sig"
