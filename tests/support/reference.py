"""The files that are drawn from the code, or from another file. `make reference` rewrites them."""

from textwrap import indent

import click

from tests.support.workers import ROOT
from worker.cli.catalog import COMMANDS, load_command
from worker.service.metrics import Metrics

MARK = "<!-- `make reference` writes all that follows. -->\n"


def options_table():
    rows = {}
    for name in COMMANDS:
        for option in (one for one in load_command(name).params if isinstance(one, click.Option)):
            default = ", ".join(option.default) if isinstance(option.default, tuple) else option.default
            if not (isinstance(default, str | int | float) or hasattr(default, "suffix")):
                default = ""
            choices = (
                f" One of {', '.join(map('`{}`'.format, option.type.choices))}."
                if hasattr(option.type, "choices")
                else ""
            )
            shown = str(default).lower() if isinstance(default, bool) else default
            row = (
                option.opts[0],
                f"`{shown}`" if shown != "" else "",
                option.help + choices + (" Can be repeated." if option.multiple else ""),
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


def operator_rules():
    head = "apiVersion: monitoring.coreos.com/v1\nkind: PrometheusRule\nmetadata:\n  name: lexnorm\nspec:\n"
    alerts = (ROOT / "deploy/prometheus/alerts.yml").read_text()
    return f"# `make reference` writes this from deploy/prometheus/alerts.yml.\n{head}{indent(alerts, '  ')}"


def pages():
    """Each page's path, and what it should hold."""
    for name, table in (("configuration", options_table), ("metrics", metrics_table)):
        path = ROOT / "docs" / f"{name}.md"
        yield path, path.read_text().partition(MARK)[0] + MARK + "\n" + "\n".join(table()) + "\n"
    yield ROOT / "deploy/kubernetes/components/prometheus-operator/rules.yaml", operator_rules()


if __name__ == "__main__":
    for path, text in pages():
        path.write_text(text)
