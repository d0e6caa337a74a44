"""Reads the rows of a Parquet file."""

from collections.abc import Iterator
from contextlib import suppress
from typing import IO, Any

from lexnorm_core import LexnormError
from worker.files.read.header import Header
from worker.posts.json_codec import as_json
from worker.posts.platforms.field_names import field_name

# A row group may be larger than the memory, so it is read in batches.
_BATCH_ROWS = 1000
# With no buffer size, pyarrow reads each column of a row group whole.
_BUFFER_BYTES = 1 << 20


def parquet_rows(file: IO[bytes], name: str) -> Iterator[tuple[int, Any]]:
    import pyarrow
    import pyarrow.parquet

    number = 0
    try:
        table = pyarrow.parquet.ParquetFile(file, pre_buffer=False, buffer_size=_BUFFER_BYTES)
        names = Header(1, list(map(field_name, table.schema_arrow.names))).checked(name, None).columns
        for batch in table.iter_batches(_BATCH_ROWS):
            columns = [column.cast(_in_microseconds(column.type), safe=False).to_pylist() for column in batch.columns]
            for values in zip(*columns, strict=True):
                number += 1
                yield number, dict(zip(names, map(_as_json, values), strict=True))
    except OverflowError:
        raise LexnormError(f"{name} has a date outside the years 1 to 9999 after row {number}: remove it") from None
    except (pyarrow.ArrowException, ValueError, OSError) as error:
        raise LexnormError(f"{name} cannot be read as Parquet after row {number} ({type(error).__name__})") from None


def _in_microseconds(kind: Any) -> Any:
    """pandas writes nanoseconds, which Python's own times do not have."""
    import pyarrow

    if pyarrow.types.is_struct(kind):
        return pyarrow.struct([field.with_type(_in_microseconds(field.type)) for field in kind])
    if pyarrow.types.is_list(kind) or pyarrow.types.is_large_list(kind):
        return pyarrow.large_list(_in_microseconds(kind.value_type))
    if pyarrow.types.is_timestamp(kind):
        return pyarrow.timestamp("us", kind.tz)
    return pyarrow.type_for_alias(str(kind).replace("[ns]", "[us]")) if str(kind).endswith("[ns]") else kind


def _as_json(value: Any) -> Any:
    # Hive and Impala store strings as plain bytes.
    if isinstance(value, bytes):
        with suppress(UnicodeDecodeError):
            return value.decode()
    return as_json(value)
