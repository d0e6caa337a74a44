"""Prints to the terminal, with the control characters in users' text escaped."""

import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

import click

CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """Escapes control characters as JSON does, so that a line of JSON stays valid."""
    return CONTROLS.sub(lambda match: "\\n" if match[0] == "\n" else f"\\u{ord(match[0]):04x}", text)


def print_line(line: bytes) -> None:
    """Prints a line of JSON: unchanged to a pipe or file, and with control characters escaped to a terminal."""
    if sys.stdout.isatty():
        line = printable(line.decode(errors="replace")).encode()
    sys.stdout.buffer.write(line + b"\n")


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]], *, to_stderr: bool = False) -> None:
    cells = [list(header), *([printable(str(cell)) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        click.echo(
            "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip(), err=to_stderr
        )


def warn(message: str) -> None:
    click.echo(printable(message), err=True)


@contextmanager
def progress(description: str, total_bytes: int | None, done: int = 0) -> Iterator[Callable[[int], object]]:
    """Shows a progress bar on a terminal, and yields a function that advances it by a number of bytes."""
    if not sys.stderr.isatty() or (total_bytes is None and sys.stdin.isatty()):
        yield lambda _: None
        return
    from tqdm import tqdm

    with tqdm(desc=description, total=total_bytes, initial=done, unit="B", unit_scale=True, leave=False) as bar:
        yield lambda more: bar.update(more if total_bytes is None else min(more, total_bytes - bar.n))


def counted(number: int, thing: str) -> str:
    return f"{number:,} {thing}" if number == 1 else f"{number:,} {thing}s"
