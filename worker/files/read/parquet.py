"""Reads the rows of a Parquet file."""

from collections.abc import Callable, Iterator
from typing import IO, Any

from lexnorm_core import LexnormError
from worker.posts.json_codec import as_json
from worker.posts.platforms.field_names import field_name

_BATCH_ROWS = 1000
_BUFFER_BYTES = 1 << 20


def parquet_rows(file: IO[bytes], name: str, on_progress: Callable[[float], object]) -> Iterator[tuple[int, Any]]:
    """Yields numbered rows. After each batch, `on_progress` is called with that batch's fraction of all rows."""
    import pyarrow
    import pyarrow.parquet

    number = 0
    try:
        table = pyarrow.parquet.ParquetFile(file, pre_buffer=False, buffer_size=_BUFFER_BYTES)
        for batch in table.iter_batches(_BATCH_ROWS):
            columns = dict(zip(map(field_name, batch.schema.names), map(_values, batch.columns), strict=True))
            for values in zip(*columns.values(), strict=True):
                number += 1
                yield number, dict(zip(columns, values, strict=True))
            on_progress(batch.num_rows / table.metadata.num_rows)
    except (pyarrow.ArrowException, ValueError, OSError) as error:
        raise LexnormError(f"{name} cannot be read as Parquet after row {number} ({type(error).__name__})") from None


def _values(column: Any) -> Any:
    import pyarrow

    # pandas writes nanoseconds, which Python's own times do not have.
    if pyarrow.types.is_timestamp(column.type):
        column = column.cast(pyarrow.timestamp("us", column.type.tz), safe=False)
    elif pyarrow.types.is_duration(column.type):
        column = column.cast(pyarrow.duration("us"), safe=False)
    elif pyarrow.types.is_time64(column.type):
        column = column.cast(pyarrow.time64("us"), safe=False)
    return as_json([_decoded(value) if isinstance(value, bytes) else value for value in column.to_pylist()])


def _decoded(value: bytes) -> str | bytes:
    """Decodes the bytes if they are UTF-8, because Hive and Impala store strings as plain bytes."""
    try:
        return value.decode()
    except UnicodeDecodeError:
        return value
