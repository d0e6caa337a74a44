from collections.abc import Generator
from contextlib import closing
from functools import partial
from pathlib import Path

import click

from worker.cli.command import command, jobs_option, option
from worker.correcting.counting_files import starting_counts
from worker.correcting.in_order import FileRun
from worker.correcting.jobs import Job, processes_for
from worker.correcting.run_settings import run_settings
from worker.correcting.user_files import word_files
from worker.files.read.binary import STANDARD_INPUT, is_stream
from worker.files.read.post_reader import PostReader
from worker.files.write.post_rows import FIRST_COLUMNS, LAST_COLUMNS, post_line
from worker.files.write.saving import is_piped, refuse_to_overwrite
from worker.files.write.table_output import FORMATS, Columns, RowOutput
from worker.settings.correcting import CorrectorSettings, CountsSettings, LearningSettings, PrivacySettings
from worker.settings.declaring import INPUT_FILE, OUTPUT_FILE
from worker.settings.inputs import FileSettings


@command(
    source=CountsSettings,
    corrector=CorrectorSettings,
    files=FileSettings,
    privacy=PrivacySettings,
    window=LearningSettings,
)
@click.argument("file", type=INPUT_FILE, nargs=-1)
@option("output_format", "jsonl", "Unless this is given, the name of --output decides.", type=click.Choice(FORMATS))
# In a config file, which all commands share, the key "output" belongs to the other commands.
@option(
    "output_file",
    None,
    "Write here: .jsonl, .csv, .tsv, .xlsx or .parquet, packed if .gz follows. Its key is output_file.",
    flag="output",
    type=OUTPUT_FILE,
)
@option("save_counts", None, "Save the counts here at the end, for --counts.", type=OUTPUT_FILE)
@jobs_option
def normalize(
    file: tuple[Path, ...],
    source: CountsSettings,
    output_format: str,
    output_file: Path | None,
    save_counts: Path | None,
    jobs: int | None,
    corrector: CorrectorSettings,
    files: FileSettings,
    privacy: PrivacySettings,
    window: LearningSettings,
) -> None:
    """Normalize files, or standard input, with no broker.

    Writes one line for each post, in order, with counts rolling as in the service. A FILE may be JSON, CSV, Excel,
    Parquet, XML, plain text, a platform's export or a folder of these. A bad line makes the exit status 1.
    """
    paths = file or (STANDARD_INPUT,)
    refuse_to_overwrite(output_file, *paths, *source.paths, *word_files(corrector))
    if save_counts:
        refuse_to_overwrite(save_counts, *paths, *source.corpus, *word_files(corrector), *filter(None, [output_file]))
        if output_file and output_file.resolve() == save_counts.resolve():
            raise click.UsageError("--save-counts and --output name the same file.")
    is_chosen = click.get_current_context().get_parameter_source("output_format") != click.core.ParameterSource.DEFAULT
    output = RowOutput(output_file, output_format if is_chosen or not output_file else None)
    reader = PostReader(files, paths)
    line_of = partial(post_line, output_format=output.format)
    counts = starting_counts(reader, source, window)
    job = Job(corrector, counts, run_settings(privacy, files, source.paths, window), window.learn, line_of)
    run = FileRun(reader, paths, job, processes_for(jobs, paths, corrector.method))

    def lines() -> Generator[bytes, None, None]:
        yield from (line for _, line in run.every_version(keeps_counts=bool(save_counts)) if line)
        reader.check_fields()
        if not is_piped(output_file):
            reader.check_whole()

    with closing(lines()) as made:
        output.write(
            made, Columns(FIRST_COLUMNS, LAST_COLUMNS, reader.written_names), is_live=any(map(is_stream, paths))
        )
    if save_counts:
        counts.save(save_counts)
    reader.finish(summarize=True)
