"""What a settings class declares its fields with. `cli/command.py` turns the fields into options."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import click

POSITIVE = click.IntRange(min=1)
PORT = click.IntRange(0, 65535)
EXISTING_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
INPUT_FILE = click.Path(exists=True, allow_dash=True, path_type=Path)
OUTPUT_FILE = click.Path(dir_okay=False, writable=True, path_type=Path)


@dataclass(frozen=True, repr=False)
class Secret:
    """Holds a string that must not be printed or logged."""

    _value: str

    def reveal(self) -> str:
        return self._value

    def __repr__(self) -> str:
        return "<secret>"


def secret(value: object) -> Secret:
    """A secret that was read from a file often keeps the end of its line."""
    return value if isinstance(value, Secret) else Secret(str(value).rstrip("\r\n"))


def setting(default: Any, help: str, **details: Any) -> Any:
    """Declares a field of a settings class. `details` are passed to `click.option`."""
    return field(default=default, metadata={"help": help, **details})
