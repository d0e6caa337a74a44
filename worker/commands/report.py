from pathlib import Path

import click

from worker.correcting.corrector import Corrector
from worker.correcting.files import correct_file
from worker.files.posts import PostReader
from worker.options import INPUT_FILE, OUTPUT_FILE, command, corpus_option, json_option, option
from worker.posts import json_codec
from worker.review.page import render_page
from worker.review.summary import Summary
from worker.settings import CorrectorSettings, FileSettings, PrivacySettings, WindowSettings
from worker.terminal import print_line, warn


@command(corrector=CorrectorSettings, files=FileSettings, privacy=PrivacySettings, window=WindowSettings)
@click.argument("file", type=INPUT_FILE)
@corpus_option
@option("output", Path("report.html"), "Where the page is saved.", type=OUTPUT_FILE)
@json_option
def report(
    file: Path,
    corpus: tuple[Path, ...],
    output: Path,
    json: bool,
    corrector: CorrectorSettings,
    files: FileSettings,
    privacy: PrivacySettings,
    window: WindowSettings,
) -> None:
    """Write one self-contained HTML page on the corrections in FILE.

    It has the most frequent corrections in context, the least sure ones to review, and plots of the rates.
    For a live topic: lexnorm tail posts.raw --brokers HOST:PORT | lexnorm report -
    """
    if output.exists() and file.exists() and output.samefile(file):
        raise click.UsageError("--output would overwrite FILE.")
    reader, summary = PostReader(files), Summary()
    counts = reader.add_corpus(window.rolling_counts(), corpus)
    for post, result in correct_file(reader, file, Corrector(corrector, counts.table, redact=privacy.redact), counts):
        summary.add(post, result)
    if json:
        print_line(json_codec.encode(summary.figures()))
    else:
        output.write_text(render_page(file.name, summary.figures()), "utf-8", errors="replace")
        warn(f"Wrote {output}")
    reader.finish()
