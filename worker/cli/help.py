"""Lays out a command's --help: an example, the usual options, and then the others in named groups."""

from collections.abc import Mapping
from typing import Any

import click

from worker.cli.catalog import COMMANDS

_USUAL = "Usual options"
_GENERAL = "General"


class GroupedCommand(click.Command):
    def __init__(self, name: str, headings: Mapping[str, str], **details: Any) -> None:
        """`headings` gives the group of each option that the commands share."""
        super().__init__(name, **details)
        self._name = name
        self._headings = {**headings, **dict.fromkeys(("config", "log_level", "help"), _GENERAL)}

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Example"):
            # It is not wrapped, so that it can be copied.
            formatter.write(f"{' ' * formatter.current_indent}{COMMANDS[self._name].example}\n")
        for heading, options in self.groups(ctx).items():
            with formatter.section(heading):
                formatter.write_dl([record for option in options if (record := option.get_help_record(ctx))])

    def groups(self, ctx: click.Context) -> dict[str, list[click.Option]]:
        options = {one.name or "": one for one in self.get_params(ctx) if isinstance(one, click.Option)}
        groups = {_USUAL: [options.pop(name) for name in COMMANDS[self._name].usual]}
        for name, option in options.items():
            groups.setdefault(self._headings.get(name, _USUAL), []).append(option)
        return {heading: options for heading, options in groups.items() if options}
