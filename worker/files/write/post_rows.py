"""Makes the row that `lexnorm normalize` writes for a post."""

from lexnorm_core import Result
from worker.files.write.table_output import as_line
from worker.posts.messages import normalized_message
from worker.posts.post import Post

FIRST_COLUMNS = ("id", "community", "created_at", "language", "text", "normalized", "edits")
LAST_COLUMNS = ("suggestions", "mentions", "uncorrected_from", "warning", "produced_by")


def post_line(post: Post, result: Result, output_format: str) -> bytes:
    """In a spreadsheet, the edits, suggestions and mentions are text to read, without their offsets."""
    row = normalized_message(post, result)
    if output_format == "jsonl":
        return as_line(row)
    del row["schema"]
    del row["text_version"]
    if output_format != "parquet":
        row["edits"] = "; ".join(f"{one.original} -> {one.replacement}" for one in result.edits)
        row["suggestions"] = "; ".join(f"{one.original} -> {one.replacement}" for one in result.suggestions)
        if result.is_watched:
            row["mentions"] = "; ".join(f"{one.written} -> {one.term}" for one in result.mentions)
    return as_line(row)
