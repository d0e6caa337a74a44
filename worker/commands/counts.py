from pathlib import Path

import click

from lexnorm_core import RollingCounts
from lexnorm_core.internal.correction import in_batches
from worker.correcting.corrector import Corrector
from worker.counts_source import LiveCounts
from worker.files.posts import PostReader
from worker.files.saving import refuse_to_overwrite
from worker.kafka.settings import BrokerSettings
from worker.options import (
    INPUT_FILE,
    OUTPUT_FILE,
    command,
    counts_topic_option,
    group_option,
    option,
)
from worker.settings import CorrectorSettings, CountsSettings, FileSettings, WindowSettings
from worker.terminal import warn


@command(source=CountsSettings, broker=BrokerSettings, files=FileSettings, window=WindowSettings)
@click.argument("file", type=INPUT_FILE, nargs=-1)
@option(
    "save_counts",
    None,
    "Where the counts are saved. Its key is save_counts.",
    flag="output",
    type=OUTPUT_FILE,
    required=True,
)
@counts_topic_option
@group_option
def counts(
    file: tuple[Path, ...],
    save_counts: Path,
    counts_topic: str,
    group: str,
    source: CountsSettings,
    broker: BrokerSettings,
    files: FileSettings,
    window: WindowSettings,
) -> None:
    """Save word counts for --counts: those of files, or the live ones (--brokers).

    The posts of a FILE roll through the window, as in 'lexnorm normalize'. Those of --corpus never expire.
    """
    refuse_to_overwrite(save_counts, *file, *source.corpus)
    reader = PostReader(files, file)
    if file or source.paths:
        counted = reader.starting_counts(source, window)
        corrector = Corrector(CorrectorSettings(), counted.table)
        posts = (file_post.post for path in file for file_post in reader.read(path, "Counting"))
        for batch in in_batches(posts, lambda post: len(post.text)):
            corrector.count(batch, counted)
        reader.check_whole()
    else:
        replica = LiveCounts(broker, counts_topic, group).read()
        counted = RollingCounts.of_tallies(
            replica.layout.window, window.bucket_words, replica.tallies(), replica.newest
        )
    counted.save(save_counts)
    warn(f"Saved the counts of {len(counted.table.total):,} words. Use them with --counts {save_counts}")
    reader.finish()
