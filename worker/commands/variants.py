from pathlib import Path

import click

from lexnorm_core.internal.analysis import find_variants, lexicon_with
from worker.correcting.user_files import read_dictionaries
from worker.counts_source import read_counts
from worker.files.posts import PostReader
from worker.kafka.settings import BrokerSettings
from worker.options import INPUT_FILE, command, corpus_option, counts_topic_option, group_option, json_option
from worker.posts import json_codec
from worker.settings import DictionarySettings, FileSettings, WindowSettings
from worker.terminal import print_line, print_table, printable


@command(broker=BrokerSettings, dictionaries=DictionarySettings, files=FileSettings)
@click.argument("term")
@click.argument("file", type=INPUT_FILE, nargs=-1)
@corpus_option
@counts_topic_option
@group_option
@json_option
def variants(
    term: str,
    file: tuple[Path, ...],
    corpus: tuple[Path, ...],
    counts_topic: str,
    group: str,
    json: bool,
    broker: BrokerSettings,
    dictionaries: DictionarySettings,
    files: FileSettings,
) -> None:
    """List the spellings that people use for TERM, from files or from the live counts (--brokers)."""
    term = term.lower()
    if not (term.isascii() and term.isalpha()):
        raise click.BadParameter("it must be one word, in the letters a to z.", param_hint="TERM")
    reader, lexicon = PostReader(files), lexicon_with(*read_dictionaries(dictionaries))
    # A file is counted whole, however many years it spans.
    counts = read_counts(reader, (*file, *corpus), broker, counts_topic, group, WindowSettings(buckets=10**6))
    found = find_variants(term, counts.table, lexicon)
    keyword_filter = " OR ".join(dict.fromkeys([term, *(variant.spelling for variant in found)]))
    if json:
        print_line(
            json_codec.encode({"term": term, "variants": [one._asdict() for one in found], "filter": keyword_filter})
        )
    else:
        rows = [(one.spelling, one.posts, "clipped" if one.clipped else "") for one in found]
        print_table(("SPELLING", "POSTS", "NOTE"), rows)
        click.echo(f"\n{printable(keyword_filter)}")
    reader.finish()
