"""Opens an output. A file takes its name only when it is whole, and an input is never written over."""

import bz2
import gzip
import lzma
import os
import signal
import stat
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import IO, Any

import click

from lexnorm_core.util.storage import is_device, replacing
from worker.files.read.binary import STANDARD_INPUT, zstd
from worker.files.read.folders import files_at, would_be_read
from worker.util.terminal import warn

COMPRESSORS: dict[str, Callable[[IO[bytes]], Any]] = {
    ".gz": lambda file: gzip.GzipFile("", "wb", 6, file),
    ".zst": partial(zstd.ZstdFile, mode="wb"),
    ".xz": partial(lzma.LZMAFile, mode="wb"),
    ".bz2": partial(bz2.BZ2File, mode="wb"),
}


def refuse_to_overwrite(output: Path | None, *inputs: Path) -> None:
    """With no `output`, it checks standard output, which the shell may have pointed at an input."""
    read = {_identity(sys.stdin if file == STANDARD_INPUT else file) for file in files_at(*inputs)}
    if _identity(output or sys.stdout) in read - {None}:
        raise click.UsageError("The output would overwrite FILE, or another file that is to be read.")
    for folder in filter(Path.is_dir, inputs):
        if output and would_be_read(output, folder):
            raise click.UsageError(f"The output is inside {folder}, where the next run would read it as posts.")


def is_piped(output: Path | None) -> bool:
    return output is None or is_device(output)


def starts_a_file(output: Path | None) -> bool:
    """Returns whether the output is a new file, also one that the shell has pointed standard output at."""
    if output is None:
        return _identity(sys.stdout.buffer) is not None and not os.fstat(sys.stdout.fileno()).st_size
    return not is_device(output)


@contextmanager
def saving(path: Path | None) -> Iterator[IO[bytes]]:
    """Yields the file, or standard output. A failure leaves the old file as it was, and the part beside it."""
    if path is None:
        with _named_errors("standard output"):
            yield sys.stdout.buffer
            sys.stdout.buffer.flush()
        return

    def keep_part(part: Path) -> bool:
        if size := part.stat().st_size:
            warn(f"{path} was not written, since the run did not finish. What was done so far is in {part}")
        return size > 0

    with _stopped_by_signals(), replacing(path, keep_part) as file, ExitStack() as stack:
        compress = COMPRESSORS.get(path.suffix.lower())
        yield stack.enter_context(compress(file)) if compress else file


def write_lines(sink: IO[bytes], lines: Iterable[bytes], *, at_once: bool) -> None:
    for line in lines:
        sink.write(line)
        if at_once:
            sink.flush()


def _identity(file: Path | IO[Any]) -> tuple[int, int] | None:
    """Returns what tells one regular file from another, whatever it is called."""
    with suppress(OSError, ValueError):
        status = file.stat() if isinstance(file, Path) else os.fstat(file.fileno())
        return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None
    return None


@contextmanager
def _named_errors(name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        error.filename = error.filename or name
        raise


@contextmanager
def _stopped_by_signals() -> Iterator[None]:
    """Makes SIGTERM and SIGHUP unwind the stack as Ctrl-C does, so that the part is closed and named."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    # Under nohup, SIGHUP stays ignored.
    numbers = [number for number in (signal.SIGTERM, signal.SIGHUP) if signal.getsignal(number) != signal.SIG_IGN]
    before = [signal.signal(number, lambda number, _: sys.exit(128 + number)) for number in numbers]
    try:
        yield
    finally:
        for number, handler in zip(numbers, before, strict=True):
            signal.signal(number, handler)
