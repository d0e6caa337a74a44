from dataclasses import replace
from pathlib import Path

import click

from lexnorm_core import Result
from worker.cli.command import command, jobs_option, json_option, option
from worker.correcting.counting_files import starting_counts
from worker.correcting.in_order import FileRun
from worker.correcting.jobs import Job, processes_for
from worker.correcting.run_settings import run_settings
from worker.correcting.user_files import word_files
from worker.files.lists.decisions import EarlierWork
from worker.files.read.post_reader import PostReader
from worker.files.write.saving import refuse_to_overwrite, saving
from worker.posts import json_codec
from worker.posts.post import Post
from worker.reports.review.page import render_page
from worker.reports.review.summary import Summary
from worker.samples import sample_file
from worker.settings.correcting import CorrectorSettings, CountsSettings, LearningSettings, PrivacySettings
from worker.settings.declaring import INPUT_FILE, OUTPUT_FILE, POSITIVE
from worker.settings.inputs import FileSettings
from worker.util.terminal import print_line, warn


@command(
    source=CountsSettings,
    corrector=CorrectorSettings,
    files=FileSettings,
    privacy=PrivacySettings,
    window=LearningSettings,
)
@click.argument("file", type=INPUT_FILE, nargs=-1)
@option("output", Path("report.html"), "Where the page is saved.", type=OUTPUT_FILE)
@option("sample", False, "Report on the built-in sample posts, if no file is given.")
@option("sample_size", 400, "How many edits are drawn at random, for measuring precision.", type=POSITIVE)
@option("seed", 0, "Another number draws other edits.")
@json_option
@jobs_option
def report(
    file: tuple[Path, ...],
    source: CountsSettings,
    output: Path,
    sample: bool,
    sample_size: int,
    seed: int,
    json: bool,
    jobs: int | None,
    corrector: CorrectorSettings,
    files: FileSettings,
    privacy: PrivacySettings,
    window: LearningSettings,
) -> None:
    """Write one self-contained HTML page on which to audit the edits in files.

    Accept, reject or retype each distinct edit there, and save the file for --decisions. Or judge a random sample, to
    learn the feed's precision. For a live topic: lexnorm tail posts.raw --brokers HOST:PORT | lexnorm report -
    """
    if not (file or sample):
        raise click.UsageError("Give a FILE, or --sample.")
    paths = file or (sample_file(),)
    refuse_to_overwrite(output, *paths, *source.paths, *word_files(corrector))
    reader = PostReader(files)
    counts = starting_counts(reader, source, window)
    run_with = run_settings(privacy, files, source.paths, window)
    job = Job(corrector, counts, run_with, window.learn, _without_vocabulary)
    run = FileRun(reader, paths, job, processes_for(jobs, paths, corrector.method))
    summary = Summary(run.corrector.risks_of, run.corrector.options, sample_size, seed, for_page=not json)
    for _, outcome in run.last_versions():
        assert outcome
        summary.add(*outcome)
    if json:
        print_line(json_codec.encode(summary.figures()))
    else:
        reader.check_whole()
        title = ", ".join(path.name or str(path) for path in paths)
        pieces = render_page(title, summary, EarlierWork(corrector.decisions))
        with saving(output) as sink:
            sink.writelines(piece.encode(errors="replace") for piece in pieces)
        warn(f"Wrote {output}")
    reader.finish()


def _without_vocabulary(post: Post, result: Result) -> tuple[Post, Result]:
    """The page has no use for it, and it is slow to send from one process to another."""
    return post, replace(result, vocabulary=frozenset())
