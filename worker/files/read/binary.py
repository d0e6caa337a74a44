"""Opens a file or standard input as bytes, whatever its compression."""

import bz2
import gzip
import io
import lzma
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from select import select
from typing import Any

from worker.util.terminal import warn

if sys.version_info < (3, 14):
    from backports import zstd as zstd
else:
    from compression import zstd as zstd

STANDARD_INPUT = Path("-")
#: A file's format is told from this much of its start.
SAMPLE_BYTES = 1 << 16
#: Reading raises these if compressed data is damaged or truncated.
DECOMPRESSION_ERRORS = (EOFError, zlib.error, gzip.BadGzipFile, lzma.LZMAError, zstd.ZstdError)
# Pushshift's dumps use a 2 GB window, which zstd refuses by default.
_LONG_WINDOW: Any = {zstd.DecompressionParameter.window_log_max: 31}
_DECOMPRESSORS: dict[tuple[bytes, ...], Callable[[Any], Any]] = {
    (b"\x1f\x8b",): lambda file: gzip.GzipFile(fileobj=file),
    (b"\x28\xb5\x2f\xfd", b"\x50\x2a\x4d\x18"): lambda file: zstd.ZstdFile(file, options=_LONG_WINDOW),
    (b"\xfd7zXZ",): lzma.LZMAFile,
    tuple(b"BZh%d1AY&SY" % level for level in range(1, 10)): bz2.BZ2File,
}

Binary = io.BufferedReader
OnRead = Callable[[int], object]


def name_of(path: Path) -> str:
    return "standard input" if path == STANDARD_INPUT else str(path)


def is_stream(path: Path) -> bool:
    """Returns whether the posts come from another program, as it writes them."""
    return path == STANDARD_INPUT or not (path.is_file() or path.is_dir())


def is_idle(path: Path) -> bool:
    """Returns whether the next read might block, waiting for another program."""
    if path != STANDARD_INPUT:
        return is_stream(path)
    try:
        return not select([sys.stdin], [], [], 0)[0]
    except (OSError, ValueError):
        return True


@contextmanager
def open_binary(path: Path, on_read: OnRead = lambda _: None) -> Iterator[Binary]:
    """Yields the decompressed bytes. `on_read` is called with the size of each read, before decompression."""
    with ExitStack() as stack:
        if path == STANDARD_INPUT and sys.stdin.isatty():
            warn("Waiting for posts from the terminal, one to a line. End with Ctrl-D, or name a file.")
        raw: Any = sys.stdin.buffer if path == STANDARD_INPUT else stack.enter_context(path.open("rb"))
        binary = buffered(chunks_of(raw, on_read))
        decompress = next((one for magic, one in _DECOMPRESSORS.items() if binary.peek(10).startswith(magic)), None)
        yield buffered(chunks_of(decompress(binary))) if decompress else binary


def chunks_of(source: Any, on_read: OnRead = lambda _: None) -> Iterator[bytes]:
    """Yields bytes as soon as they arrive, so that a slow pipe streams and a truncated file yields its start."""
    while chunk := source.read1(SAMPLE_BYTES):
        on_read(len(chunk))
        yield chunk


def buffered(chunks: Iterator[bytes]) -> Binary:
    return io.BufferedReader(_ChunkFile(chunks), SAMPLE_BYTES)


class _ChunkFile(io.RawIOBase):
    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = chunks
        self._rest = b""

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        chunk = self._rest or next(self._chunks, b"")
        size = min(len(chunk), len(buffer))
        buffer[:size] = chunk[:size]
        self._rest = chunk[size:]
        return size
