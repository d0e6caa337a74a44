from pathlib import Path

import click

from lexnorm_core import RollingCounts
from lexnorm_core.counts.saved import SavedCounts
from worker.cli.command import command, counts_topic_option, group_option, option
from worker.cli.counts_source import LiveCounts
from worker.correcting.counting_files import count_posts, starting_counts
from worker.files.read.post_reader import PostReader
from worker.files.write.saving import refuse_to_overwrite
from worker.kafka.settings import BrokerSettings
from worker.settings.correcting import CountsSettings, WindowSettings
from worker.settings.declaring import INPUT_FILE, OUTPUT_FILE
from worker.settings.inputs import FileSettings
from worker.util.terminal import warn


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
        counted = starting_counts(reader, source, window)
        count_posts((one.post for path in file for one in reader.read(path, "Counting")), counted)
        reader.check_whole()
    else:
        replica = LiveCounts(broker, counts_topic, group).read()
        saved = SavedCounts(replica.layout.window, window.bucket_words, list(replica.tallies()), replica.newest)
        counted = RollingCounts.of_saved(saved)
    counted.save(save_counts)
    warn(f"Saved the counts of {len(counted.table.total):,} words. Use them with --counts {save_counts}")
    reader.finish()
