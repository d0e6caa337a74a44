from pathlib import Path

import click

from lexnorm_core import RollingCounts
from lexnorm_core.analysis.variants import VariantFinder
from worker.cli.command import command, counts_topic_option, group_option, json_option
from worker.cli.counts_source import LiveCounts, counts_to_study
from worker.correcting.user_files import read_dictionaries
from worker.files.read.post_reader import PostReader
from worker.kafka.settings import BrokerSettings
from worker.posts import json_codec
from worker.settings.correcting import CountsSettings, DictionarySettings, WindowSettings
from worker.settings.declaring import INPUT_FILE
from worker.settings.inputs import FileSettings
from worker.util.terminal import print_line, print_table, printable


@command(source=CountsSettings, broker=BrokerSettings, dictionaries=DictionarySettings, files=FileSettings)
@click.argument("term")
@click.argument("file", type=INPUT_FILE, nargs=-1)
@counts_topic_option
@group_option
@json_option
def variants(
    term: str,
    file: tuple[Path, ...],
    source: CountsSettings,
    counts_topic: str,
    group: str,
    json: bool,
    broker: BrokerSettings,
    dictionaries: DictionarySettings,
    files: FileSettings,
) -> None:
    """List the spellings that people use for TERM, from files or from the live counts (--brokers).

    TERM may have several words. To get the posts themselves, use 'lexnorm find'.
    """
    term = " ".join(term.lower().split())
    reader = PostReader(files)
    finder = VariantFinder(term, *read_dictionaries(dictionaries))
    paths = (*file, *source.corpus)
    live = LiveCounts(broker, counts_topic, group)
    # A file is counted whole, however many years it spans.
    whole = WindowSettings() if source.counts else WindowSettings(buckets=10**6)
    counts = counts_to_study(reader, paths, source.counts, live, whole, lambda text, _: finder.add_post(text)).table
    if source.counts or not paths:
        finder.add_counts(RollingCounts.load(source.counts).table if source.counts and paths else counts)
    found = finder.variants(counts)
    spellings = dict.fromkeys([term, *(variant.spelling for variant in found)])
    keyword_filter = " OR ".join(one if one.isalnum() else f'"{one}"' for one in spellings)
    if json:
        print_line(
            json_codec.encode({"term": term, "variants": [one._asdict() for one in found], "filter": keyword_filter})
        )
    else:
        rows = [(one.spelling, one.posts, "clipped" if one.clipped else "") for one in found]
        print_table(("SPELLING", "POSTS", "NOTE"), rows)
        click.echo(f"\n{printable(keyword_filter)}")
    reader.finish()
