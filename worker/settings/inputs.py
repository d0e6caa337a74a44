"""How posts are read from records and files."""

from dataclasses import dataclass
from datetime import tzinfo
from functools import cached_property
from typing import get_args

import click

from worker.settings.declaring import setting
from worker.util.times import DateOrder, time_zone


def _text_encoding(name: str) -> str:
    try:
        "a".encode(name)
    except LookupError:
        raise ValueError(f"unknown encoding {name!r}") from None
    return name


@dataclass(frozen=True)
class FieldSettings:
    text_field: str | None = setting(None, "Where the text is: a dotted path in JSON, or a column.", metavar="PATH")
    id_field: str | None = setting(None, "Where the id is.", metavar="PATH")
    community_field: str | None = setting(None, "Where the community is.", metavar="PATH")
    time_field: str | None = setting(None, "Where the time of writing is.", metavar="PATH")
    author_field: str | None = setting(None, "Where the author is. A word needs several writers.", metavar="PATH")
    date_order: DateOrder | None = setting(
        None,
        "How to read a date such as 01/02/2026. Unset, a file's other dates decide.",
        type=click.Choice(get_args(DateOrder), case_sensitive=False),
    )
    timezone: tzinfo | None = setting(
        None, "The zone of times that name none, such as Europe/London. UTC if unset.", type=time_zone, metavar="ZONE"
    )

    @cached_property
    def paths(self) -> dict[str, str]:
        """Returns the `--*-field` options that are set, keyed by the part of a post that each names."""
        parts = "text", "id", "time", "community", "author"
        return {part: path for part in parts if (path := getattr(self, f"{part}_field"))}


@dataclass(frozen=True)
class FileSettings(FieldSettings):
    input_format: str = setting(
        "auto", "The format of input files.", type=click.Choice(["auto", "jsonl", "json", "csv", "tsv", "xml", "text"])
    )
    encoding: str | None = setting(
        None, "Their encoding, if it is not UTF-8, UTF-16 or Windows-1252.", type=_text_encoding, metavar="NAME"
    )
