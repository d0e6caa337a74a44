"""Shows users' text on a terminal as text: no control character gets through to act."""

import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

import click

CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """The escapes are JSON's, so a line of JSON stays valid."""
    return CONTROLS.sub(lambda match: "\\n" if match[0] == "\n" else f"\\u{ord(match[0]):04x}", text)


def print_line(line: bytes) -> None:
    """A line of JSON: exact for a program, and harmless for a terminal."""
    if sys.stdout.isatty():
        line = printable(line.decode(errors="replace")).encode()
    sys.stdout.buffer.write(line + b"\n")


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    cells = [list(header), *([printable(str(cell)) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        click.echo("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


def warn(message: str) -> None:
    click.echo(printable(message), err=True)


@contextmanager
def progress(description: str, total_bytes: int | None, done: int = 0) -> Iterator[Callable[[int], object]]:
    """Gives a function that takes each further number of bytes. With a total, it shows the share and the time left."""
    if not sys.stderr.isatty() or (total_bytes is None and sys.stdin.isatty()):
        yield lambda _: None
        return
    from tqdm import tqdm

    with tqdm(desc=description, total=total_bytes, initial=done, unit="B", unit_scale=True, leave=False) as bar:
        yield lambda more: bar.update(more if total_bytes is None else min(more, total_bytes - bar.n))
