from collections.abc import Iterator
from pathlib import Path

import click

from lexnorm_core.mentions.watch_list import watch_list
from worker.cli.command import command, option
from worker.correcting.corrector import Corrector
from worker.correcting.counting_files import starting_counts
from worker.correcting.in_order import correct_files
from worker.correcting.run_settings import run_settings
from worker.correcting.user_files import word_files
from worker.files.read.binary import STANDARD_INPUT, is_stream
from worker.files.read.post_reader import PostReader
from worker.files.write.saving import is_piped, refuse_to_overwrite
from worker.files.write.table_output import FORMATS, Columns, RowOutput, as_line
from worker.reports.finding import COLUMNS, MentionTotals, mention_rows
from worker.reports.unread_names import UnreadNames
from worker.settings.correcting import CorrectorSettings, CountsSettings, LearningSettings, PrivacySettings
from worker.settings.declaring import INPUT_FILE, OUTPUT_FILE
from worker.settings.inputs import FileSettings
from worker.util.terminal import print_table, warn


@command(
    source=CountsSettings,
    corrector=CorrectorSettings,
    files=FileSettings,
    privacy=PrivacySettings,
    window=LearningSettings,
)
@click.argument("posts", type=INPUT_FILE, nargs=-1)
@option(
    "mentions_format",
    None,
    "Unset, the name of --output decides. Its key is mentions_format.",
    flag="output-format",
    type=click.Choice(FORMATS),
)
@option(
    "mentions_file",
    None,
    "Write here: .jsonl, .csv, .tsv, .xlsx or .parquet. Its key is mentions_file.",
    flag="output",
    type=OUTPUT_FILE,
)
def find(
    posts: tuple[Path, ...],
    mentions_format: str | None,
    mentions_file: Path | None,
    source: CountsSettings,
    corrector: CorrectorSettings,
    files: FileSettings,
    privacy: PrivacySettings,
    window: LearningSettings,
) -> None:
    """Write a row for each mention of the products in --watch, however it is spelled.

    Then print, for each product, how many posts name it, and how many of those an exact search would have missed.
    """
    paths = posts or (STANDARD_INPUT,)
    output = RowOutput(mentions_file, mentions_format)
    if not corrector.watch:
        raise click.UsageError("Give --watch FILE, with a product on each line.")
    refuse_to_overwrite(mentions_file, *paths, *source.paths, *word_files(corrector))
    reader = PostReader(files, paths)
    counts = starting_counts(reader, source, window)
    correcting = Corrector(corrector, counts.table, run_settings(privacy, files, source.paths, window))
    totals = MentionTotals(correcting.options.watch)
    unread = UnreadNames(watch_list(correcting.options.watch))
    reader.stats.on_unread = unread.add_prose

    def lines() -> Iterator[bytes]:
        for post, result in correct_files(
            reader, paths, correcting, counts if window.learn else None, last_versions=True
        ):
            totals.add(result)
            unread.add_labels(post)
            yield from map(as_line, mention_rows(post, result))
        reader.check_fields()
        if not is_piped(mentions_file):
            reader.check_whole()

    output.write(lines(), Columns(COLUMNS, (), reader.written_names), is_live=any(map(is_stream, paths)))
    # Standard output may hold the rows.
    print_table(*totals.table(), to_stderr=not mentions_file)
    for warning in unread.warnings(correcting, files.text_fields):
        warn(warning)
    reader.finish(summarize=True)
