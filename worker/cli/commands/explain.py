from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click

from lexnorm_core import LexnormError, RollingCounts
from lexnorm_core.pipeline.batches import in_batches
from worker.cli.command import command, json_option, option
from worker.correcting.corrector import Corrector
from worker.correcting.counting_files import count_posts, starting_counts
from worker.correcting.run_settings import run_settings
from worker.files.read.post_reader import PostReader
from worker.posts import json_codec
from worker.posts.post import Post
from worker.settings.correcting import CorrectorSettings, CountsSettings, LearningSettings, PrivacySettings
from worker.settings.declaring import INPUT_FILE, POSITIVE
from worker.settings.inputs import FileSettings
from worker.util.terminal import print_line, printable


@command(
    source=CountsSettings,
    corrector=CorrectorSettings,
    files=FileSettings,
    privacy=PrivacySettings,
    window=LearningSettings,
)
@click.argument("text", nargs=-1, required=True, metavar="TEXT | FILE...")
@option(
    "post_id", None, "Explain the post that has this id in the FILEs, as 'lexnorm normalize' corrects it.", flag="id"
)
@option("community", None, "The community that the text, or the post with --id, is from.")
@option("jobs", 1, "It changes nothing. It is taken so that a run's options can be given as they are.", type=POSITIVE)
@json_option
def explain(
    text: tuple[str, ...],
    post_id: str | None,
    community: str | None,
    jobs: int,
    json: bool,
    source: CountsSettings,
    corrector: CorrectorSettings,
    files: FileSettings,
    privacy: PrivacySettings,
    window: LearningSettings,
) -> None:
    """Show each candidate for the words of TEXT, its evidence, and why a word was changed or left.

    With --id, give the files and options of a run. The posts before that one are counted first, as they were then.
    """
    if post_id is None and len(text) > 1:
        raise click.UsageError("Put the TEXT in quotation marks, or give --id with files.")
    reader = PostReader(files)
    counts = starting_counts(reader, source, window)
    correcting = Corrector(corrector, counts.table, run_settings(privacy, files, source.paths, window))
    if post_id is None:
        explanation = correcting.explain(Post("", text[0], community))
    else:
        paths = [Path(str(INPUT_FILE(name))) for name in text]
        posts = (one.post for path in paths for one in reader.read(path, "Counting"))
        post = _count_until(posts, post_id, community, counts if window.learn else None)
        if post is None:
            raise LexnormError(f"no post has the id {post_id!r}" + (f" in {community!r}" if community else ""))
        explanation = correcting.explain(post)
    if json:
        print_line(json_codec.encode(explanation))
    else:
        click.echo(printable(explanation["normalized"]))
        for word in explanation["words"]:
            rule = f" [{word['reason']}]" if word["reason"] else ""
            click.echo(f"\n{printable(word['written'])}: {printable(word['outcome'])}{rule}")
            for candidate in word["candidates"]:
                evidence = _listed(candidate["evidence"])
                click.echo(f"  {candidate['confidence']:.3f}  {printable(candidate['words'])}  ({evidence})")
    reader.finish()


def _count_until(
    posts: Iterable[Post], post_id: str, community: str | None, counts: RollingCounts | None
) -> Post | None:
    """Returns the post with this id. It adds the posts before that one to `counts`, if given."""
    for batch in in_batches(posts, lambda post: len(post.text)):
        are_wanted = [str(post.id) == post_id and community in (None, post.community) for post in batch]
        end = are_wanted.index(True) if any(are_wanted) else len(batch)
        if counts:
            count_posts(batch[:end], counts)
        if end < len(batch):
            return batch[end]
    return None


def _listed(evidence: dict[str, Any]) -> str:
    return ", ".join(
        f"{name} {value if isinstance(value, str | bool) else round(value, 2)}" for name, value in evidence.items()
    )
