"""How posts are read from records and files."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import tzinfo
from functools import cached_property
from typing import Any, ClassVar, get_args

import click

from worker.settings.declaring import setting
from worker.util.times import DateOrder, time_zone

#: Among the text fields, this stands for the text that is read without them.
AUTO = "auto"


class _FieldPath(click.types.StringParamType):
    # A column's name may have spaces and commas.
    envvar_list_splitter = "\n"


def _text_encoding(name: str) -> str:
    try:
        "a".encode(name)
    except LookupError:
        raise ValueError(f"unknown encoding {name!r}") from None
    return name


@dataclass(frozen=True)
class FieldSettings:
    heading: ClassVar = "Reading posts"

    text_field: Sequence[str] = setting(
        (),
        f"Where the text is: a dotted path in JSON, or a column. Several are joined, and {AUTO!r} is the usual text.",
        type=_FieldPath(),
        multiple=True,
        metavar="PATH",
    )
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
    def text_fields(self) -> tuple[str, ...]:
        return tuple(filter(None, [self.text_field] if isinstance(self.text_field, str) else self.text_field))

    @cached_property
    def only_text_fields(self) -> tuple[str, ...]:
        """Returns the text fields if they replace the usual text, and none if they add to it."""
        return () if AUTO in self.text_fields else self.text_fields

    @property
    def text_column(self) -> str | None:
        """Returns the column that a table's header must have, if the user names one."""
        return next(iter(self.only_text_fields), None)

    @cached_property
    def paths(self) -> dict[str, Any]:
        """Returns the `--*-field` options that are set, by the part of a post. Several text fields are a tuple."""
        paths = {"text": self.text_fields[0] if len(self.text_fields) == 1 else self.text_fields}
        paths |= {part: getattr(self, f"{part}_field") for part in ("id", "time", "community", "author")}
        return {part: path for part, path in paths.items() if path}


@dataclass(frozen=True)
class FileSettings(FieldSettings):
    input_format: str = setting(
        "auto", "The format of input files.", type=click.Choice(["auto", "jsonl", "json", "csv", "tsv", "xml", "text"])
    )
    encoding: str | None = setting(
        None, "Their encoding, if it is not UTF-8, UTF-16 or Windows-1252.", type=_text_encoding, metavar="NAME"
    )
