"""Model files: named NumPy arrays in a zip, with a kind and a format version. Nothing is pickled."""

import hashlib
import os
import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from lexnorm_core.errors import LexnormError

Array = NDArray[Any]
Arrays = dict[str, Array]

SHIPPED = Path(__file__).parents[1] / "models"
#: A release refuses a file with a higher number than its own.
FORMAT_VERSION = 1
# The largest value of a signed byte.
_MAX_QUANTIZED = 127
# It keeps a row of zeros from being divided by zero.
_MIN_SCALE = 1e-12


@contextmanager
def replacing(path: Path, keep_part: Callable[[Path], bool] = lambda _: False) -> Iterator[BinaryIO]:
    """Yields a file that takes the place of `path` once it is whole, so that a reader never sees half of it.

    After a failure, `keep_part` is asked about what was written. A pipe or a device is written directly.
    """
    if is_device(path):
        with _errors_naming(path), path.open("ab") as file:
            yield file
        return
    partial = Path(f"{path.resolve()}.{os.getpid()}.partial")
    try:
        with _errors_naming(path, instead_of=partial):
            with partial.open("wb") as file:
                if path.exists():
                    shutil.copymode(path, partial)
                yield file
                file.flush()
                os.fsync(file.fileno())
            partial.replace(path.resolve())
    finally:
        if partial.exists() and not keep_part(partial):
            partial.unlink()


@contextmanager
def _errors_naming(path: Path, instead_of: Path | None = None) -> Iterator[None]:
    """Makes an error name the file that the user asked for, if it names none or names our own."""
    try:
        yield
    except OSError as error:
        if error.filename in (None, str(instead_of)):
            error.filename = str(path)
            error.filename2 = None
        raise


def is_device(path: Path) -> bool:
    """Returns whether a path is a pipe, a device, or a name for an open file, such as /dev/stdout."""
    if str(path).startswith(("/dev/std", "/dev/fd/", "/proc/")):
        return True
    return path.exists() and not path.is_file()


def save_arrays(path: Path, kind: str, arrays: Mapping[str, Array], *, compress: bool = True) -> None:
    # The kind comes last, so that a zip directory that damage has cut short lacks it.
    contents: dict[str, Any] = {**arrays, "format": np.array(FORMAT_VERSION), "kind": pack_words([kind])}
    save = np.savez_compressed if compress else np.savez
    with replacing(path) as file:
        save(file, **contents)


def load_arrays(path: Path, kind: str) -> Arrays:
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as contents:
            arrays = dict(contents)
        (found,) = unpack_words(arrays.pop("kind"))
        version = int(arrays.pop("format"))
    except OSError as error:
        raise LexnormError(f"cannot read {path}: {error.strerror}") from error
    except Exception as error:  # A damaged zip raises errors of many types.
        raise LexnormError(f"{path} is not a Lexnorm {kind} file") from error
    if found != kind:
        raise LexnormError(f"{path} is a Lexnorm {found} file, not a {kind} file")
    if version > FORMAT_VERSION:
        raise LexnormError(
            f"{path} has format {version} and this release reads up to {FORMAT_VERSION}: upgrade Lexnorm"
        )
    return arrays


def quantized(name: str, matrix: Array) -> Arrays:
    """Returns one byte a number, with a scale for each row. The product of the two arrays is the matrix again."""
    scale = np.abs(matrix).max(axis=1, keepdims=True) / _MAX_QUANTIZED + _MIN_SCALE
    return {name: np.rint(matrix / scale).astype(np.int8), f"{name}_scale": scale.astype(np.float32)}


def pack_words(words: Iterable[str]) -> Array:
    return np.frombuffer("\n".join(words).encode(), np.uint8)


def unpack_words(packed: Array) -> list[str]:
    return packed.tobytes().decode().split("\n") if len(packed) else []


def checksum_of_file(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise LexnormError(f"cannot read {path}: {error.strerror}") from error
