from pathlib import Path
from typing import Any

import click

from worker.cli.command import command, json_option, option
from worker.files.read.post_reader import PostReader
from worker.posts import json_codec
from worker.reports.comparing import Comparison
from worker.settings.declaring import INPUT_FILE, POSITIVE
from worker.settings.inputs import FileSettings
from worker.util.terminal import print_line, print_table, printable

# A masked link can be far longer than any word, and would widen the whole table.
_MAX_CELL_CHARACTERS = 40


@command()
@click.argument("a", type=INPUT_FILE)
@click.argument("b", type=INPUT_FILE)
@option("limit", 30, "The most differing edits to show.", type=POSITIVE)
@json_option
def compare(a: Path, b: Path, limit: int, json: bool) -> None:
    """Show how two outputs of 'lexnorm normalize' or 'lexnorm tail' differ: by kind and by edit, with examples."""
    # Naming the text keeps a post whole whose own fields look like a page of posts.
    reader = PostReader(FileSettings(text_field="text"))
    comparison = Comparison()
    comparison.run(reader.objects(a), reader.objects(b))
    figures = comparison.figures(limit)
    if json:
        print_line(json_codec.encode(figures))
    else:
        _show(figures, a, b)
    reader.finish()


def _show(figures: dict[str, Any], *paths: Path) -> None:
    for (side, found), path in zip(figures["produced_by"].items(), paths, strict=True):
        click.echo(printable(f"{side.upper()} is {path}, produced by {', '.join(found) or 'nothing'}"))
    posts = "{same:,} posts are the same, and {different:,} differ. {only_a:,} are only in A, and {only_b:,} only in B."
    click.echo(posts.format(**figures["posts"]))
    if other := figures["posts"]["other_text"]:
        click.echo(f"{other:,} have another text under the same id, and were not compared.")
    click.echo()
    kinds = [(kind, *sides.values()) for kind, sides in figures["by_kind"].items()]
    print_table(("KIND", "IN BOTH", "ONLY IN A", "ONLY IN B"), kinds)
    if figures["by_edit"]:
        click.echo()
        header = "ONLY IN", "KIND", "WRITTEN", "BECOMES", "TIMES", "POST", "EXAMPLE"
        print_table(header, map(_row, figures["by_edit"]))


def _row(edit: dict[str, Any]) -> tuple[object, ...]:
    side = edit["side"].removeprefix("only_").upper()
    written = edit["written"][:_MAX_CELL_CHARACTERS]
    replacement = edit["replacement"][:_MAX_CELL_CHARACTERS]
    example = edit["examples"][0]
    return side, edit["kind"], written, replacement, edit["times"], example["id"], example["excerpt"]
