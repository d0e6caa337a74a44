import sys
from pathlib import Path

import click

from worker.correcting.corrector import Corrector
from worker.correcting.files import correct_file
from worker.files.csv_output import CsvOutput
from worker.files.posts import PostReader
from worker.files.text_stream import STANDARD_INPUT
from worker.options import INPUT_FILE, command, corpus_option, option
from worker.posts import json_codec
from worker.posts.messages import normalized_message
from worker.settings import CorrectorSettings, FileSettings, PrivacySettings, WindowSettings
from worker.terminal import print_line


@command(corrector=CorrectorSettings, files=FileSettings, privacy=PrivacySettings, window=WindowSettings)
@click.argument("file", type=INPUT_FILE, default="-")
@corpus_option
@option("output_format", "jsonl", "JSON Lines, or CSV without the edits' offsets.", type=click.Choice(["jsonl", "csv"]))
def normalize(
    file: Path,
    corpus: tuple[Path, ...],
    output_format: str,
    corrector: CorrectorSettings,
    files: FileSettings,
    privacy: PrivacySettings,
    window: WindowSettings,
) -> None:
    """Normalize a file, or standard input, with no broker.

    Writes one line for each post, in order, with counts rolling as in the service. FILE may be JSON Lines, a JSON
    array, CSV, TSV or plain text, gzipped or not. A bad line is reported, and makes the exit status 1.
    """
    reader = PostReader(files)
    counts = reader.add_corpus(window.rolling_counts(), corpus)
    table = CsvOutput() if output_format == "csv" else None
    for post, result in correct_file(reader, file, Corrector(corrector, counts.table, redact=privacy.redact), counts):
        if table:
            table.write(normalized_message(post, result))
        else:
            print_line(json_codec.encode(normalized_message(post, result)))
        if file == STANDARD_INPUT:
            sys.stdout.flush()
    sys.stdout.flush()
    reader.finish()
