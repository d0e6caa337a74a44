from collections.abc import Generator
from contextlib import closing
from functools import partial
from itertools import starmap
from pathlib import Path

import click

from worker.correcting.corrector import Corrector
from worker.correcting.files import correct_files
from worker.correcting.run_settings import run_settings
from worker.correcting.user_files import word_files
from worker.files.binary import STANDARD_INPUT, is_stream
from worker.files.output import FIRST_COLUMNS, LAST_COLUMNS, post_line
from worker.files.posts import PostReader
from worker.files.saving import is_piped, refuse_to_overwrite
from worker.files.table_output import FORMATS, Columns, RowOutput
from worker.options import INPUT_FILE, OUTPUT_FILE, command, option
from worker.settings import POSITIVE, CorrectorSettings, CountsSettings, FileSettings, LearningSettings, PrivacySettings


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
    reader, line_of = PostReader(files, paths), partial(post_line, output_format=output.format)
    counts, run = reader.starting_counts(source, window), run_settings(privacy, files, source.paths, window)

    def lines() -> Generator[bytes, None, None]:
        if jobs > 1:
            from worker.correcting.parallel import JobSettings, correct_in_parallel

            job = JobSettings(corrector, counts, run, window.learn, line_of, bool(save_counts))
            yield from correct_in_parallel(reader, paths, job, jobs)
        else:
            correcting = Corrector(corrector, counts.table, run)
            yield from starmap(line_of, correct_files(reader, paths, correcting, counts if window.learn else None))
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
