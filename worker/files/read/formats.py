"""Streams the records of a file in any of the accepted formats."""

import shutil
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from lexnorm_core import LexnormError
from worker.files.read.archives import archive_records, is_archived
from worker.files.read.binary import (
    DECOMPRESSION_ERRORS,
    SAMPLE_BYTES,
    Binary,
    OnRead,
    buffered,
    chunks_of,
    name_of,
    open_binary,
)
from worker.files.read.columns import names_a_time
from worker.files.read.folders import files_in, partition_columns
from worker.files.read.parquet import parquet_rows
from worker.files.read.record import BROKEN_OFF, FileRecord
from worker.files.read.sheets import sheet_rows
from worker.files.read.text_records import text_records
from worker.files.read.text_stream import TextStream
from worker.posts.platforms.dispatch import is_known
from worker.posts.platforms.field_names import field_name, find_field_names
from worker.posts.platforms.pages import flattened
from worker.posts.platforms.plain import has_text
from worker.posts.post import InvalidPostError
from worker.settings.inputs import FileSettings
from worker.util.terminal import warn

_ZIP = b"PK\x03\x04"
_PARQUET = b"PAR1"
# A folder may hold thousands of pictures.
_NAMES_SHOWN = 3


def read_sources(path: Path, settings: FileSettings, on_read: OnRead) -> Iterator[tuple[Path, Iterator[FileRecord]]]:
    """Yields a file with its records, or each file of a folder. An unpacked archive counts as one file."""
    if not path.is_dir():
        yield path, read_records(path, settings, on_read)
        return
    files, others = files_in(path)
    if others:
        shown = ", ".join(other.name for other in others[:_NAMES_SHOWN])
        warn(f"{path}: {len(others):,} files are of no kind that holds posts, and are not read, such as {shown}.")
    if is_archived(files[0].name):
        yield path, archive_records(map(str, files), lambda name: read_records(Path(name), settings, on_read))
        return
    for file in files:
        records = read_records(file, settings, on_read)
        columns = partition_columns(file, path)
        yield file, _with_columns(records, columns) if columns else records


def _with_columns(records: Iterator[FileRecord], columns: dict[str, str]) -> Iterator[FileRecord]:
    """Gives each record its folders' columns. A folder's date, which is often that of the export, yields to its own."""
    renamed = {f"folder_{name}" if names_a_time(name) else name: value for name, value in columns.items()}
    for record in records:
        # An event is told by having no other fields.
        if type(record.value) is dict and (record.is_row or has_text(record.value) or not is_known(record.value)):
            has_time = (
                any(names_a_time(field_name(name)) for name in record.value)
                or find_field_names(tuple(record.value)).time
            )
            record = record._replace(value=(renamed if has_time else columns) | record.value)
        yield record


def read_records(path: Path, settings: FileSettings, on_read: OnRead = lambda _: None) -> Iterator[FileRecord]:
    """Yields the records of a file. `on_read` is called with the number of further bytes that have been read."""
    line = 0
    try:
        for record in _records(path, settings, on_read):
            line = record.line
            yield record
    except (*DECOMPRESSION_ERRORS, UnicodeError) as error:
        cause = "the file's encoding breaks down near here"
        if not isinstance(error, UnicodeError):
            cause = "the compressed data is damaged or cut short here"
        yield FileRecord(line + 1, InvalidPostError("not_text", cause), BROKEN_OFF)


def _records(path: Path, settings: FileSettings, on_read: OnRead) -> Iterator[FileRecord]:
    name = name_of(path)
    with open_binary(path, on_read) as binary:
        opening = binary.peek(len(_ZIP))
        if not opening.startswith((_ZIP, _PARQUET)):
            yield from text_records(TextStream(name, binary, settings.encoding), path, settings)
            return
        with _seekable(path, binary, opening) as file:
            records = _parquet_records if opening.startswith(_PARQUET) else _zipped_records
            done = 0
            for record in records(file, name, settings):
                on_read(max(0, file.tell() - done))
                done = max(done, file.tell())
                yield record


def _parquet_records(file: Any, name: str, settings: FileSettings) -> Iterator[FileRecord]:
    text_paths = list(map(field_name, settings.only_text_fields))
    for number, row in parquet_rows(file, name):
        yield from (FileRecord(number, one, "Parquet") for one in flattened(row, text_paths))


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


def _zipped_records(file: Any, name: str, settings: FileSettings) -> Iterator[FileRecord]:
    try:
        archive = zipfile.ZipFile(file)
        if "xl/workbook.xml" in archive.namelist():
            if b"purl.oclc.org/ooxml" in archive.open("xl/workbook.xml").read(SAMPLE_BYTES):
                raise LexnormError(f"{name} is saved as Strict Open XML: save it as an Excel Workbook, or as CSV")
            yield from sheet_rows(file, name, settings.text_column)
            return
        members = list(filter(is_archived, archive.namelist()))
        if not members:
            raise LexnormError(f"{name} is a zip file with no workbook and no posts from X or Mastodon: unpack it")

        def read(member: str) -> Iterator[FileRecord]:
            stream = TextStream(f"{name}: {member}", buffered(chunks_of(archive.open(member))), settings.encoding)
            return text_records(stream, Path(member), settings)

        yield from archive_records(members, read)
    except (zipfile.BadZipFile, NotImplementedError, RuntimeError):
        raise LexnormError(f"{name} is a damaged or locked zip or workbook: unpack it, or save it as CSV") from None
