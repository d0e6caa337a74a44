from pathlib import Path
from typing import Any

import click

from lexnorm_core import LexnormError
from worker.correcting import files as in_order
from worker.correcting import parallel
from worker.correcting.corrector import Corrector
from worker.correcting.run_settings import run_settings
from worker.files.posts import PostReader
from worker.options import INPUT_FILE, command, json_option, option
from worker.posts import json_codec
from worker.posts.post import Post
from worker.settings import POSITIVE, CorrectorSettings, CountsSettings, FileSettings, LearningSettings, PrivacySettings
from worker.terminal import print_line, printable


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
@option("jobs", 1, "The --jobs of the run, since several processes learn later than one.", type=POSITIVE)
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
    counts = reader.starting_counts(source, window)
    correcting = Corrector(corrector, counts.table, run_settings(privacy, files, source.paths, window))
    if post_id is None:
        explanation = correcting.explain(Post("", text[0], community))
    else:

        def is_wanted(post: Post) -> bool:
            return str(post.id) == post_id and community in (None, post.community)

        posts = (one for name in text for one in reader.read(Path(str(INPUT_FILE(name))), "Counting"))
        if window.learn:
            post = (parallel if jobs > 1 else in_order).count_until(posts, is_wanted, correcting, counts)
        else:
            post = next((one.post for one in posts if is_wanted(one.post)), None)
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


def _listed(evidence: dict[str, Any]) -> str:
    return ", ".join(
        f"{name} {value if isinstance(value, str | bool) else round(value, 2)}" for name, value in evidence.items()
    )
