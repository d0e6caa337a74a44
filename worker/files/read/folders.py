"""Lists the files of posts in a folder."""

import re
from pathlib import Path
from urllib.parse import unquote

from lexnorm_core import LexnormError
from worker.files.read.archives import is_archived

_SUFFIXES = {"", ".jsonl", ".ndjson", ".json", ".csv", ".tsv", ".tab", ".txt", ".xlsx", ".parquet", ".pq", ".zip"}
_SUFFIXES |= {".xml", ".rss", ".atom"}
drop_compression_suffix = re.compile(r"\.(?:gz|zst|xz|bz2)$").sub
# Tools mark their own files so: "_SUCCESS", ".part.crc", and Excel's "~$posts.xlsx".
_TOOLS_OWN = (".", "_", "~$")
_split_numbers = re.compile(r"([0-9]+)").split


def files_in(folder: Path) -> tuple[list[Path], list[Path]]:
    """Returns the files to read, with "part-2" before "part-10", and the other files. It looks in subfolders too."""
    found = [path for path in folder.rglob("*") if not path.is_dir() and not _is_hidden(path.relative_to(folder))]
    found.sort(key=lambda path: [int(one) if at % 2 else one for at, one in enumerate(_split_numbers(str(path)))])
    wanted = [path for path in found if is_archived(path.name)] or list(filter(_may_hold_posts, found))
    if not wanted:
        raise LexnormError(f"{folder} holds no file of posts")
    return wanted, sorted(set(found).difference(wanted))


def files_at(*paths: Path) -> list[Path]:
    """Returns the paths, with each folder replaced by its files of posts."""
    return [file for path in paths for file in (files_in(path)[0] if path.is_dir() else [path])]


def partition_columns(path: Path, folder: Path) -> dict[str, str]:
    """Returns the columns that an export has moved into its folders' names, as in "forum=gout/part-0.parquet"."""
    pairs = (name.partition("=") for name in path.relative_to(folder).parent.parts)
    return {name: unquote(value) for name, equals, value in pairs if equals and value != "__HIVE_DEFAULT_PARTITION__"}


def _is_hidden(path: Path) -> bool:
    return any(name.startswith(_TOOLS_OWN) and name != "_chat.txt" and "=" not in name for name in path.parts)


def _may_hold_posts(path: Path) -> bool:
    plain = Path(drop_compression_suffix("", path.name.lower()))
    return plain.suffix in _SUFFIXES and plain.stem not in ("readme", "license")
