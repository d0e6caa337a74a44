"""Writes what was found. A workbook gets a sheet of mentions, one of posts, and one of weeks."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from worker.files.write.table_output import Columns, RowOutput, as_line
from worker.files.write.workbooks import Workbook, within_a_cell
from worker.files.write.writers import Table
from worker.reports.find.rows import MENTION_COLUMNS, POST_COLUMNS, Row, Rows
from worker.reports.find.search import Found
from worker.reports.find.summary import WEEK_COLUMNS, Summary


def write_found(
    output: RowOutput,
    found_posts: Iterable[Found],
    found_again: Iterable[Found],
    rows: Rows,
    summary: Summary,
    headings: Mapping[str, str],
) -> None:
    """Adds each post to the summary. `found_again` gives the same posts, once `found_posts` has been gone through."""
    post_columns = (*POST_COLUMNS, *rows.detail_columns)

    def mention_lines() -> Iterator[bytes]:
        for found in found_posts:
            summary.add(found)
            for row in rows.of_mentions(summary.as_written(found)):
                yield as_line(_fit_for_excel(row) if output.format == "xlsx" else row)

    def post_rows() -> Iterator[list[Any]]:
        for found in found_again:
            for row in rows.of_post(summary.as_written(found)):
                yield list(map(_fit_for_excel(row).get, post_columns))

    sheets = {"Posts": Table(post_columns, post_rows), "Weeks": Table(WEEK_COLUMNS, summary.week_rows)}
    columns = Columns((*MENTION_COLUMNS, *rows.detail_columns), (), headings)
    output.write(mention_lines(), columns, is_live=False, workbook=Workbook("Mentions", sheets, summary.period.zone))


def _fit_for_excel(row: Row) -> Row:
    """One very long post must not cost the whole workbook."""
    return row | {name: within_a_cell(row[name]) for name in ("text", "normalized")}
