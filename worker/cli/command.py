"""Turns settings classes into options. Each is a flag, a LEXNORM_* variable and a TOML key, in order of precedence."""

import logging
import tomllib
from collections.abc import Callable
from dataclasses import MISSING, fields
from functools import wraps
from pathlib import Path
from typing import Any

import click

from worker.cli.catalog import COMMANDS, load_command
from worker.cli.help import GroupedCommand
from worker.settings.declaring import EXISTING_FILE, POSITIVE, secret
from worker.settings.service import COUNTS_TOPIC, GROUP
from worker.util.nesting import depth_of

Callback = Callable[..., Any]
# No setting is nested at all. This only keeps a deep file from exhausting the stack.
_MAX_CONFIG_DEPTH = 12


def option(name: str, default: Any, help: str, flag: str = "", **details: Any) -> Callable[[Callback], Callback]:
    """Returns a `click.option` decorator for a flag and its LEXNORM_* variable."""
    flag = flag or name.replace("_", "-")
    declaration = f"--{flag}/--no-{flag}" if isinstance(default, bool) else f"--{flag}"
    if default is not None:
        details["default"] = default
    # With --config, the default that --help shows is the file's value.
    is_shown = details.get("type") not in (secret, click.UNPROCESSED)
    return click.option(
        declaration, name, envvar=f"LEXNORM_{name.upper()}", help=help, show_default=is_shown, **details
    )


counts_topic_option = option("counts_topic", COUNTS_TOPIC, "The compacted changelog of the counts.")
group_option = option("group", GROUP, "The prefix of the consumer groups and transactional ids.")
jobs_option = option(
    "jobs",
    None,
    "Processes to correct with, which changes no output. Unset, a large file gets one for each core.",
    type=POSITIVE,
)
json_option = option("json", False, "Print JSON.")


def command(**groups: type[Any]) -> Callable[[Callback], click.Command]:
    """Makes a command that takes each group's fields as options, and is called with an instance of each."""

    def decorate(function: Callback) -> click.Command:
        @wraps(function)
        def callback(log_level: str, **values: Any) -> Any:
            for package in ("lexnorm_core", "worker"):
                logging.getLogger(package).setLevel(log_level.upper())
            settings = {
                name: group(**{one.name: values.pop(one.name) for one in fields(group)})
                for name, group in groups.items()
            }
            return function(**settings, **values)

        # Decorators apply from the last to the first.
        own = vars(callback).pop("__click_params__", [])
        _log_level_option(callback)
        _config_option(callback)
        for group in reversed(groups.values()):
            for one in reversed(fields(group)):
                option(one.name, None if one.default is MISSING else one.default, **one.metadata)(callback)
        vars(callback)["__click_params__"] += own
        headings = {one.name: group.heading for group in groups.values() for one in fields(group)}
        return click.command(cls=GroupedCommand, headings=headings)(callback)

    return decorate


def _read_config(context: click.Context, _: click.Parameter, path: Path | None) -> None:
    if path is None:
        return
    try:
        values = {key.replace("-", "_"): value for key, value in tomllib.loads(path.read_text("utf-8-sig")).items()}
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        raise click.BadParameter(f"{path} is not valid TOML in UTF-8: {error}") from error
    except RecursionError:
        raise click.BadParameter(f"{path} is nested too deeply to be a file of settings") from None
    if depth_of(values) > _MAX_CONFIG_DEPTH:
        raise click.BadParameter(f"{path} is nested too deeply to be a file of settings")
    own = {parameter.name: parameter for parameter in context.command.params}
    # One file serves all commands, so a key is unknown only if none of them has it.
    if others := values.keys() - own.keys():
        known = {parameter.name for name in COMMANDS for parameter in load_command(name).params}
        if unknown := sorted(others - known):
            raise click.BadParameter(f"{path} has unknown settings: {', '.join(unknown)}")
    context.default_map = {
        key: [value] if own[key].multiple and not isinstance(value, list) else value
        for key, value in values.items()
        if key in own
    }


_config_option = option(
    "config",
    None,
    "A TOML file of settings.",
    type=EXISTING_FILE,
    is_eager=True,
    expose_value=False,
    callback=_read_config,
)
_log_level_option = option(
    "log_level",
    "info",
    "How much to log. No level logs the text of a post.",
    type=click.Choice(["debug", "info", "warning", "error"], case_sensitive=False),
)
