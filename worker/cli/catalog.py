"""Lists the subcommands. Each is imported only when it is used, which keeps start-up short."""

from importlib import import_module

import click

_FOR_POSTS = ("run", "demo", "normalize", "send", "tail", "serve")
_FOR_ANALYSTS = ("find", "variants", "emerging", "report", "evaluate", "train")
_FOR_AUDITS = ("explain", "manifest", "counts", "compare")
COMMANDS = _FOR_POSTS + _FOR_ANALYSTS + _FOR_AUDITS


def load_command(name: str) -> click.Command:
    command: click.Command = getattr(import_module(f"worker.cli.commands.{name}"), name)
    return command
