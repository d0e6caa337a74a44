import sys
from collections.abc import Iterator
from pathlib import Path

import click

from worker.correcting.corrector import Corrector
from worker.correcting.files import correct_files
from worker.correcting.user_files import word_files
from worker.files.binary import STANDARD_INPUT
from worker.files.output import CsvOutput, JsonOutput, open_output
from worker.files.posts import PostReader
from worker.options import INPUT_FILE, OUTPUT_FILE, command, option, refuse_to_overwrite
from worker.settings import POSITIVE, CorrectorSettings, CountsSettings, FileSettings, LearningSettings, PrivacySettings


@command(
    source=CountsSettings,
    corrector=CorrectorSettings,
    files=FileSettings,
    privacy=PrivacySettings,
    window=LearningSettings,
)
@click.argument("file", type=INPUT_FILE, nargs=-1)
@option("output_format", "jsonl", "JSON Lines, or CSV without the edits' offsets.", type=click.Choice(["jsonl", "csv"]))
# In a config file, which all commands share, the key "output" belongs to the other commands.
@option(
    "output_file",
    None,
    "Write here, as CSV if the name ends in .csv, and packed if in .gz. Its key is output_file.",
    flag="output",
    type=OUTPUT_FILE,
)
@option("save_counts", None, "Save the counts here at the end, for --counts.", type=OUTPUT_FILE)
@option("jobs", 1, "Processes to correct with. Any number above 1 gives the same output.", type=POSITIVE)
def normalize(
    file: tuple[Path, ...],
    source: CountsSettings,
    output_format: str,
    output_file: Path | None,
    save_counts: Path | None,
    jobs: int,
    corrector: CorrectorSettings,
    files: FileSettings,
    privacy: PrivacySettings,
    window: LearningSettings,
) -> None:
    """Normalize files, or standard input, with no broker.

    Writes one line for each post, in order, with counts rolling as in the service. A FILE may be JSON, CSV, Excel,
    Parquet, plain text or a platform's export, compressed or not. A bad line is reported, and makes the exit status 1.
    """
    paths = file or (STANDARD_INPUT,)
    refuse_to_overwrite(output_file, *paths, *source.paths, *word_files(corrector))
    refuse_to_overwrite(save_counts, *paths, *source.corpus, *word_files(corrector))
    is_chosen = click.get_current_context().get_parameter_source("output_format") != click.core.ParameterSource.DEFAULT
    is_named_csv = output_file is not None and output_file.name.lower().endswith((".csv", ".csv.gz"))
    is_csv = output_format == "csv" if is_chosen or not output_file else is_named_csv
    output = (CsvOutput if is_csv else JsonOutput)(for_terminal=not output_file and sys.stdout.isatty())
    reader = PostReader(files, paths)
    counts = reader.starting_counts(source, window)
    lines: Iterator[bytes]
    if jobs > 1:
        from worker.correcting.parallel import JobSettings, correct_in_parallel

        lines = correct_in_parallel(
            reader, paths, JobSettings(corrector, counts, privacy.redact, window, output.line, bool(save_counts)), jobs
        )
    else:
        correcting = Corrector(corrector, counts.table, redact=privacy.redact, window=window)
        corrected = correct_files(reader, paths, correcting, counts if window.learn else None)
        lines = (output.line(post, result) for post, result in corrected)
    is_live = not all(path.is_file() for path in paths)
    with open_output(output_file) as sink:
        sink.write(output.opening)
        for line in lines:
            sink.write(line)
            if is_live:
                sink.flush()
        sink.flush()
    if save_counts:
        counts.save(save_counts)
    reader.finish(summarize=True)
