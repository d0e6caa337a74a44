from pathlib import Path

import click

from lexnorm_core.analysis.emerging import EmergingFinder
from lexnorm_core.analysis.uses import Uses
from lexnorm_core.lexicon.additions import lexicon_with
from worker.cli.command import command, counts_topic_option, group_option, json_option, option
from worker.cli.counts_source import LiveCounts, counts_to_study
from worker.correcting.user_files import read_dictionaries
from worker.files.read.post_reader import PostReader
from worker.kafka.settings import BrokerSettings
from worker.posts import json_codec
from worker.settings.correcting import CountsSettings, DictionarySettings, WindowSettings
from worker.settings.declaring import INPUT_FILE, POSITIVE
from worker.settings.inputs import FileSettings
from worker.util.terminal import print_line, print_table


@command(
    source=CountsSettings,
    broker=BrokerSettings,
    dictionaries=DictionarySettings,
    files=FileSettings,
    window=WindowSettings,
)
@click.argument("file", type=INPUT_FILE, nargs=-1)
@counts_topic_option
@group_option
@option("community", None, "Show only this community.")
@option("recent_buckets", 4, "How many of the newest buckets are compared with the rest.", type=POSITIVE)
@option("min_posts", 3, "The fewest recent posts that a word must be in.", type=POSITIVE)
@option("limit", 50, "The most words to show.", type=POSITIVE)
@json_option
def emerging(
    file: tuple[Path, ...],
    source: CountsSettings,
    counts_topic: str,
    group: str,
    community: str | None,
    recent_buckets: int,
    min_posts: int,
    limit: int,
    json: bool,
    broker: BrokerSettings,
    dictionaries: DictionarySettings,
    files: FileSettings,
    window: WindowSettings,
) -> None:
    """List unknown words that are rising and are nobody's misspelling: new drugs, new slang.

    Reads files, or the live counts (--brokers). Posts with no dates are compared with the shipped background.
    """
    lexicon = lexicon_with(*read_dictionaries(dictionaries))
    reader = PostReader(files)
    uses = Uses(lexicon)
    live = LiveCounts(broker, counts_topic, group)
    counts = counts_to_study(reader, (*file, *source.corpus), source.counts, live, window, uses.note)
    rising = EmergingFinder(counts.table, uses, lexicon).find(counts.tallies(), recent_buckets, min_posts)
    shown = [word for word in rising if community in (None, word.community)][:limit]
    if json:
        print_line(json_codec.encode([word._asdict() for word in shown]))
    else:
        rows = [
            (one.community or "", *one[1:6], "yes" if one.looks_like_drug else "", one.example or "") for one in shown
        ]
        print_table(("COMMUNITY", "WORD", "RECENT POSTS", "EARLIER POSTS", "RISE", "P", "DRUG-LIKE", "EXAMPLE"), rows)
    reader.finish()
