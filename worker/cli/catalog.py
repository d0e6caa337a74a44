"""Lists the subcommands. Each is imported only when it is used, which keeps start-up short."""

from importlib import import_module
from typing import NamedTuple

import click


class Entry(NamedTuple):
    example: str
    #: The shared options that its help shows first, with its own.
    usual: tuple[str, ...] = ()


COMMANDS = {
    "demo": Entry("lexnorm demo"),
    "find": Entry(
        "lexnorm find --watch watch.txt posts.csv --output mentions.xlsx", ("watch", "method", "min_confidence")
    ),
    "normalize": Entry("lexnorm normalize posts.csv --output clean.csv", ("profile", "method", "text_field")),
    "explain": Entry('lexnorm explain "bad hedache"', ("profile", "method")),
    "report": Entry("lexnorm report posts.csv --output report.html", ("watch", "decisions")),
    "run": Entry(
        "lexnorm run --brokers localhost:9092 --watch watch.txt",
        ("brokers", "input_topic", "output_topic", "watch", "method"),
    ),
    "send": Entry("lexnorm send posts.csv --brokers localhost:9092", ("brokers", "input_topic")),
    "tail": Entry("lexnorm tail posts.mentions --brokers localhost:9092 --follow", ("brokers",)),
    "serve": Entry("lexnorm serve --port 8080", ("watch", "method")),
    "variants": Entry("lexnorm variants semaglutide posts.csv"),
    "emerging": Entry("lexnorm emerging posts.csv"),
    "counts": Entry("lexnorm counts posts.csv --output counts.gz", ("brokers",)),
    "compare": Entry("lexnorm compare before.jsonl after.jsonl"),
    "manifest": Entry("lexnorm manifest --watch watch.txt", ("watch", "profile", "method")),
    "evaluate": Entry("lexnorm evaluate labelled.jsonl --errors", ("method", "model")),
    "train": Entry("lexnorm train labelled.jsonl --output ranker.npz", ("corpus",)),
}


def load_command(name: str) -> click.Command:
    command: click.Command = getattr(import_module(f"worker.cli.commands.{name}"), name)
    return command
