from pathlib import Path

import click

from lexnorm_core.evaluation.gold import parse_gold
from lexnorm_core.training.adapting import train_ranker
from lexnorm_core.training.embedding import train_vectors
from lexnorm_core.training.reviewed import Reviewed, labelled_posts
from worker.cli.command import command, option
from worker.correcting.counting_files import starting_counts
from worker.files.lists.decisions import reviewed_examples
from worker.files.read.binary import STANDARD_INPUT
from worker.files.read.post_reader import PostReader
from worker.files.write.saving import refuse_to_overwrite
from worker.samples import sample_texts
from worker.settings.correcting import CountsSettings
from worker.settings.declaring import EXISTING_FILE, INPUT_FILE, OUTPUT_FILE
from worker.settings.inputs import FileSettings
from worker.util.terminal import warn


@command(source=CountsSettings, files=FileSettings)
@click.argument("labelled", type=INPUT_FILE, required=False)
@option("decisions", (), "A reviewer's decisions, saved from 'lexnorm report'.", multiple=True, type=EXISTING_FILE)
@option("output", Path("ranker.npz"), "Where the ranker is saved, for --model.", type=OUTPUT_FILE)
@option("vectors_output", None, "Train word vectors on --corpus and save them here, for --vectors.", type=OUTPUT_FILE)
def train(
    labelled: Path | None,
    source: CountsSettings,
    decisions: tuple[Path, ...],
    output: Path,
    vectors_output: Path | None,
    files: FileSettings,
) -> None:
    """Fit the ranker to LABELLED posts and a reviewer's decisions, and train word vectors on a corpus.

    The ranker starts from the shipped one, so a few hundred posts are enough. Check the gain with
    'lexnorm evaluate --model' on other posts.
    """
    fits_ranker = bool(labelled or decisions)
    if not (fits_ranker or vectors_output):
        raise click.UsageError("Give a file of LABELLED posts, --decisions or --vectors-output.")
    if vectors_output and not source.corpus:
        raise click.UsageError("--vectors-output needs a --corpus.")
    if fits_ranker and vectors_output and STANDARD_INPUT in source.corpus:
        raise click.UsageError("The corpus is read twice, so it cannot be standard input.")
    inputs = [*source.paths, *decisions]
    if labelled:
        inputs.append(labelled)
    if fits_ranker:
        refuse_to_overwrite(output, *inputs)
    if vectors_output:
        refuse_to_overwrite(vectors_output, *inputs)
    reader = PostReader(files)
    if fits_ranker:
        posts = parse_gold(reader.objects(labelled)) if labelled else []
        posts += labelled_posts(Reviewed(*example) for example in reviewed_examples(decisions))
        # Decisions are mostly rejections. The sample posts keep the ranker from learning to correct nothing.
        rehearsed = sample_texts() if decisions else None
        counts = starting_counts(reader, source).table
        train_ranker(posts, counts, output, rehearsed=rehearsed)
        warn(f"Fitted the ranker to {len(posts):,} posts. Use it with --model {output}")
    if vectors_output:
        vectors = train_vectors(post.text for path in source.corpus for post, *_ in reader.read(path))
        vectors.save(vectors_output)
        warn(f"Trained vectors for {len(vectors.words):,} words. Use them with --vectors {vectors_output}")
    reader.finish()
