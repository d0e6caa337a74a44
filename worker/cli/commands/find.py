from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from math import inf
from pathlib import Path

import click

from lexnorm_core import LexnormError
from lexnorm_core.lexicon.shipped import default_lexicon
from lexnorm_core.mentions.related import related_names
from worker.cli.command import command, jobs_option, option
from worker.correcting.counting_files import starting_counts
from worker.correcting.in_order import FileRun
from worker.correcting.jobs import Job, processes_for
from worker.correcting.run_settings import run_settings
from worker.correcting.user_files import word_files
from worker.files.lists.dictionaries import read_brands
from worker.files.lists.word_lists import read_portfolio
from worker.files.read.binary import STANDARD_INPUT
from worker.files.read.post_reader import PostReader
from worker.files.write.saving import is_piped, refuse_to_overwrite
from worker.files.write.table_output import FORMATS, RowOutput
from worker.posts.privacy import redact_post
from worker.reports.find.copies import FoundPosts
from worker.reports.find.output import write_found
from worker.reports.find.period import period_of
from worker.reports.find.rows import Rows
from worker.reports.find.search import Found, Search
from worker.reports.find.summary import Summary, what_is_looked_for
from worker.reports.find.unread_names import UnreadNames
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
@option("since", None, "Leave out the posts before this day or time.", metavar="DATE")
@option("until", None, "Leave out the posts after this day, or from this time on.", metavar="DATE")
@option("related", False, "Include the posts that name a product's ingredient or a sister brand.")
@jobs_option
def find(
    posts: tuple[Path, ...],
    mentions_format: str | None,
    mentions_file: Path | None,
    since: str | None,
    until: str | None,
    related: bool,
    jobs: int | None,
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
    period = period_of(since, until, files)
    portfolio = read_portfolio(corrector.watch)
    rows = Rows(portfolio.details)
    for line in what_is_looked_for(portfolio.watched, rows.detail_columns):
        warn(line)

    links = related_names(portfolio.watched, default_lexicon(), read_brands(corrector.drug_names))
    search = Search(portfolio.watched, links, period, corrector.min_confidence or 0.0)
    reader = PostReader(files, paths)
    job = Job(
        # Here --min-confidence is about the rows, and the posts are corrected as usual.
        settings=replace(corrector, min_confidence=None),
        counts=starting_counts(reader, source, window),
        run=run_settings(privacy, files, source.paths, window),
        learns=window.learn,
        render=search.found_in,
        choose=search.choose,
        also_watched=search.also_watched,
    )
    run = FileRun(reader, paths, job, processes_for(jobs, paths, corrector.method))
    unread = UnreadNames(portfolio.watched)
    reader.stats.on_unread = unread.add_prose
    summary = Summary(portfolio.watched, period, includes_related=related)

    def search_files(found_posts: FoundPosts) -> None:
        for post, found in run.last_versions():
            if found:
                found_posts.add(found.post, found)
            elif (post.created_at or inf) < period.start:
                # This week's post may be a copy of it.
                found_posts.add(redact_post(post) if privacy.redact else post, None)
            unread.add_labels(post)
        reader.check_fields()
        if not is_piped(mentions_file):
            reader.check_whole()

    def all_found(found_posts: FoundPosts) -> Iterator[Found]:
        try:
            search_files(found_posts)
        except (LexnormError, OSError):
            # What was found before a fault in a file is still written.
            yield from found_posts
            raise
        yield from found_posts

    with closing(FoundPosts()) as found_posts:
        write_found(output, all_found(found_posts), found_posts, rows, summary, reader.written_names)
    # Standard output may hold the rows.
    print_table(*summary.table(), to_stderr=not mentions_file)
    for note in (*summary.notes(), *unread.warnings(lambda: run.corrector, files.text_fields)):
        warn(note)
    reader.finish(summarize=True)
