import shlex

import click
import pytest

from worker.cli.catalog import COMMANDS, load_command

# More than this many no longer read as "a few".
MAX_USUAL = 10


@pytest.mark.parametrize("name", COMMANDS)
def test_help_has_an_example_and_then_a_few_usual_options(cli, name):
    command = load_command(name)
    text = cli(name, "--help").stdout
    groups = command.groups(click.Context(command))
    headings = [line.removesuffix(":") for line in text.splitlines() if line.endswith(":") and line[0] != " "]
    assert headings == ["Example", *groups]
    assert len(groups.get("Usual options", ())) <= MAX_USUAL

    flags = {flag for option in command.params for flag in option.opts if flag.startswith("--")}
    assert [flag for flag in flags if flag not in text] == []
    assert {word for word in shlex.split(COMMANDS[name].example) if word.startswith("--")} <= flags
