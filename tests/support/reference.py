"""The tables of options and metrics in the docs, drawn from the code. `make reference` rewrites them."""

import click

from tests.support.workers import ROOT
from worker.catalog import COMMANDS, load_command
from worker.service.metrics import Metrics

MARK = "<!-- `make reference` writes all that follows. -->\n"


def options_table():
    rows = {}
    for name in COMMANDS:
        for option in (one for one in load_command(name).params if isinstance(one, click.Option)):
            default = (
                option.default
                if isinstance(option.default, str | int | float) or hasattr(option.default, "suffix")
                else ""
            )
            choices = (
                f" One of {', '.join(map('`{}`'.format, option.type.choices))}."
                if hasattr(option.type, "choices")
                else ""
            )
            shown = str(default).lower() if isinstance(default, bool) else default
            row = (
                option.opts[0],
                f"`{shown}`" if shown != "" else "",
                option.help + choices + " Can be repeated." * option.multiple,
            )
            rows.setdefault(row, []).append(name)
    lines = [
        f"| `{flag}` | {default} | {meaning} | {'all' if len(names) == len(COMMANDS) else ', '.join(names)} |"
        for (flag, default, meaning), names in rows.items()
    ]
    return ["| Option | Default | Meaning | Commands |", "|---|---|---|---|", *lines]


def metrics_table():
    lines = [
        f"| `{one.name}` | {one.type} | {', '.join(one.labels)} | {one.meaning} |" for one in Metrics().descriptions
    ]
    return ["| Name | Type | Labels | Meaning |", "|---|---|---|---|", *lines]


def pages():
    """Each page's path, and what it should hold."""
    for name, table in (("configuration", options_table), ("metrics", metrics_table)):
        path = ROOT / "docs" / f"{name}.md"
        yield path, path.read_text().partition(MARK)[0] + MARK + "\n" + "\n".join(table()) + "\n"


if __name__ == "__main__":
    for path, text in pages():
        path.write_text(text)
