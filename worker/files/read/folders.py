"""Lists the files of posts in a folder."""

import re
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote

from lexnorm_core import LexnormError
from worker.files.read.archives import is_archived
from worker.posts.platforms.field_names import field_name

_SUFFIXES = {"", ".jsonl", ".ndjson", ".json", ".csv", ".tsv", ".tab", ".txt", ".xlsx", ".parquet", ".pq", ".zip"}
_SUFFIXES |= {".xml", ".rss", ".atom"}
drop_compression_suffix = re.compile(r"\.(?:gz|zst|xz|bz2)$").sub
# Tools mark their own files so: ".part.crc", Excel's "~$posts.xlsx", and what Spark and macOS leave.
_is_a_tools_own = re.compile(
    r"\.|~\$|_(?:SUCCESS|temporary|(?:common_|spark_)?metadata|_MACOSX)$|_(?:started|committed)_"
).match
# The files of such a table still hold the rows that its log has deleted.
_is_a_tables_log = re.compile(r"_delta_log|\.hoodie|.*\.metadata\.json").fullmatch
_split_numbers = re.compile(r"([0-9]+)").split


def files_in(folder: Path) -> tuple[list[Path], list[Path]]:
    """Returns the files to read, with "part-2" before "part-10", and the other files. It looks in subfolders too."""
    found = list(_paths_below(folder, {folder.resolve()}))
    wanted = [path for path in found if is_archived(path.name)] or list(filter(_may_hold_posts, found))
    if not wanted:
        raise LexnormError(f"{folder} holds no file of posts")
    return wanted, sorted(set(found).difference(wanted))


def would_be_read(file: Path, folder: Path) -> bool:
    """Returns whether a file that is yet to be written would be among the folder's files of posts."""
    folders = {folder.resolve()}
    list(_paths_below(folder, folders))
    return file.resolve().parent in folders and _may_hold_posts(file) and not _is_a_tools_own(file.name)


def files_at(*paths: Path) -> list[Path]:
    """Returns the paths, with each folder replaced by its files of posts."""
    return [file for path in paths for file in (files_in(path)[0] if path.is_dir() else [path])]


def partition_columns(path: Path, folder: Path) -> dict[str, str]:
    """Returns the columns that an export has moved into its folders' names, as in "forum=gout/part-0.parquet"."""
    pairs = (name.partition("=") for name in path.relative_to(folder).parent.parts)
    return {
        field_name(name): unquote(value)
        for name, equals, value in pairs
        if equals and value != "__HIVE_DEFAULT_PARTITION__"
    }


def _paths_below(folder: Path, seen: set[Path]) -> Iterator[Path]:
    """Follows links. `seen` gathers the folders, so that each is entered once."""
    for path in sorted(folder.iterdir(), key=_natural_order):
        if _is_a_tables_log(path.name):
            raise LexnormError(f"{folder} is part of a Delta, Hudi or Iceberg table, and holds deleted rows: export it")
        if _is_a_tools_own(path.name):
            continue
        if not path.is_dir():
            yield path
        elif path.resolve() not in seen:
            seen.add(path.resolve())
            yield from _paths_below(path, seen)


def _natural_order(path: Path) -> list[int | str]:
    return [int(one) if at % 2 else one for at, one in enumerate(_split_numbers(path.name))]


def _may_hold_posts(path: Path) -> bool:
    plain = Path(drop_compression_suffix("", path.name.lower()))
    return plain.suffix in _SUFFIXES and plain.stem not in ("readme", "license")
