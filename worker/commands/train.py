from pathlib import Path

import click

from lexnorm_core import LexnormError, RollingCounts
from lexnorm_core.evaluation.gold import parse_gold
from lexnorm_core.ranking.default.model import save_model, shipped_model
from lexnorm_core.training.adapting import adapt_model, labelled_examples
from lexnorm_core.training.embedding import train_vectors
from worker.files.posts import PostReader
from worker.files.text_stream import STANDARD_INPUT
from worker.options import INPUT_FILE, OUTPUT_FILE, command, corpus_option, option
from worker.settings import FileSettings
from worker.terminal import warn


@command(files=FileSettings)
@click.argument("labelled", type=INPUT_FILE, required=False)
@corpus_option
@option("output", Path("ranker.npz"), "Where the ranker is saved, for --model.", type=OUTPUT_FILE)
@option("vectors_output", None, "Train word vectors on --corpus and save them here, for --vectors.", type=OUTPUT_FILE)
def train(
    labelled: Path | None, corpus: tuple[Path, ...], output: Path, vectors_output: Path | None, files: FileSettings
) -> None:
    """Fit the ranker to LABELLED posts, and train word vectors on a corpus.

    The ranker starts from the shipped one, so a few hundred posts are enough. Check the gain with
    'lexnorm evaluate --model' on other posts.
    """
    if not labelled and not vectors_output:
        raise click.UsageError("Give a file of LABELLED posts, or --vectors-output, or both.")
    if vectors_output and not corpus:
        raise click.UsageError("--vectors-output needs a --corpus.")
    if labelled and vectors_output and STANDARD_INPUT in corpus:
        raise click.UsageError("The corpus is read twice, so it cannot be standard input.")
    reader = PostReader(files)
    if labelled:
        posts = parse_gold(reader.objects(labelled))
        examples = labelled_examples(posts, reader.add_corpus(RollingCounts(), corpus).table)
        if not any(example.right.any() for found in examples.values() for example in found):
            raise LexnormError(
                "no labelled error has its correction among the candidates, so there is nothing to learn"
            )
        save_model(output, adapt_model(shipped_model(), examples))
        warn(f"Fitted the ranker to {len(posts):,} posts. Use it with --model {output}")
    if vectors_output:
        vectors = train_vectors(post.text for path in corpus for post, _ in reader.read(path))
        vectors.save(vectors_output)
        warn(f"Trained vectors for {len(vectors.words):,} words. Use them with --vectors {vectors_output}")
    reader.finish()
