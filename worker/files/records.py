"""Streams the records of a file in any of the accepted formats."""

import re
import shutil
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, NamedTuple

from lexnorm_core import LexnormError
from worker.files.binary import DECOMPRESSION_ERRORS, Binary, OnRead, buffered, name_of, open_binary
from worker.files.parquet import parquet_rows
from worker.files.sheets import sheet_rows
from worker.files.text_records import text_records
from worker.files.text_stream import TextStream
from worker.posts.platforms.registry import flattened
from worker.posts.post import InvalidPostError, Skipped
from worker.settings import FileSettings

_ZIP, _PARQUET = b"PK\x03\x04", b"PAR1"
_ROW_FORMATS = ("CSV", "TSV", "Excel", "Parquet")
# The files of an archive from X or Mastodon that hold the user's posts.
_is_archived = re.compile(
    r"(?:.*/)?(?:(?:(?:note-|community-|deleted-)?tweets?)(?:-part\d+)?\.js|outbox\.json)"
).fullmatch


class FileRecord(NamedTuple):
    line: int
    #: Decoded JSON, a row by column names, a line of plain text, an event with no post, or why it cannot be read.
    value: Any
    format: str

    @property
    def is_row(self) -> bool:
        return self.format in _ROW_FORMATS


def read_records(path: Path, settings: FileSettings, on_read: OnRead = lambda _: None) -> Iterator[FileRecord]:
    """Yields the records of a file. `on_read` is called with the number of further bytes that have been read."""
    line = 0
    try:
        for line, value, kind in _records(path, settings, on_read):
            yield FileRecord(line, value, kind)
    except DECOMPRESSION_ERRORS:
        yield FileRecord(line + 1, InvalidPostError("not_text", "the compressed data is damaged or cut short here"), "")
    except UnicodeError:
        yield FileRecord(line + 1, InvalidPostError("not_text", "the file's encoding breaks down near here"), "")


def _records(path: Path, settings: FileSettings, on_read: OnRead) -> Iterator[tuple[int, Any, str]]:
    name = name_of(path)
    with open_binary(path, on_read) as binary:
        opening = binary.peek(len(_ZIP))
        if not opening.startswith((_ZIP, _PARQUET)):
            yield from text_records(TextStream(name, binary, settings.encoding), path, settings)
            return
        with _seekable(path, binary, opening) as file:
            size = file.seek(0, 2)
            if opening.startswith(_PARQUET):
                rows = parquet_rows(file, name, lambda share: on_read(int(share * size)))
                for number, row in rows:
                    yield from ((number, one, "Parquet") for one in ([row] if settings.text_field else flattened(row)))
            else:
                yield from _zipped_records(_ProgressFile(file, on_read), name, settings)


@contextmanager
def _seekable(path: Path, binary: Binary, opening: bytes) -> Iterator[IO[bytes]]:
    """Yields a seekable file, which zip and Parquet need. Piped or compressed input is copied to a temporary one."""
    if path.is_file():
        with path.open("rb") as file:
            if file.read(len(_ZIP)) == opening[: len(_ZIP)]:
                yield file
                return
    with tempfile.TemporaryFile() as copy:
        shutil.copyfileobj(binary, copy)
        yield copy


class _ProgressFile:
    """Wraps a file, and reports the size of each read."""

    def __init__(self, file: IO[bytes], on_read: OnRead) -> None:
        self._file, self._on_read = file, on_read

    def __getattr__(self, name: str) -> Any:
        return getattr(self._file, name)

    def read(self, size: int = -1) -> bytes:
        data = self._file.read(size)
        self._on_read(len(data))
        return data


def _zipped_records(file: Any, name: str, settings: FileSettings) -> Iterator[tuple[int, Any, str]]:
    try:
        archive = zipfile.ZipFile(file)
        if "xl/workbook.xml" in archive.namelist():
            yield from ((number, row, "Excel") for number, row in sheet_rows(file, name, settings.text_field))
            return
        members = sorted(filter(_is_archived, archive.namelist()))
        if not members:
            raise LexnormError(f"{name} is a zip file with no workbook and no posts from X or Mastodon: unpack it")
        for member in members:
            stream = TextStream(f"{name}: {member}", buffered(archive.open(member)), settings.encoding)
            is_deleted = Path(member).name.startswith("deleted-")
            for line, value, kind in text_records(stream, Path(member), settings):
                yield line, Skipped("deleted") if is_deleted else value, kind
    except (zipfile.BadZipFile, NotImplementedError, RuntimeError):
        raise LexnormError(f"{name} is a damaged or locked zip or workbook: unpack it, or save it as CSV") from None
