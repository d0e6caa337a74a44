"""The tables of docs/accuracy.md: `python -m benchmarks.accuracy DATA [TABLE]...`."""

from pathlib import Path

import click

from benchmarks.drugs import drugs
from benchmarks.field import field
from benchmarks.margins import margins
from benchmarks.mentions import mentions, suggestions
from benchmarks.peers import Peer, hunspell_peer, symspell_peer
from benchmarks.recall import counts_alone, recall
from benchmarks.signals import emerging
from benchmarks.tables import print_table
from benchmarks.trial import Trial
from lexnorm_core import Normalizer, Options
from lexnorm_core.counts.table import Counts
from lexnorm_core.evaluation.gold import parse_gold
from lexnorm_core.evaluation.scores import broken_in_10k_words, correction_score, judge_all
from lexnorm_core.evaluation.wnut import judge_tweets
from lexnorm_core.options import METHODS
from lexnorm_core.pipeline.pipeline import Pipeline


def first_candidate_right(corrector, pairs):
    pipeline = None if isinstance(corrector, Peer) else Pipeline(corrector.options, Counts())

    def first(word):
        if pipeline is None:
            return (corrector.suggest(word) or "").lower()
        return next((judged.ranking.candidates[0].words for judged in pipeline.rankings([word])[0]), None)

    return sum(first(typed) == meant for typed, meant in pairs) / len(pairs)


def forum_figures(posts, verdicts):
    non_word, everything = (correction_score(verdicts, real_words=flag) for flag in (False, True))
    return [
        non_word.precision,
        non_word.recall,
        non_word.f1,
        everything.f1,
        f"{broken_in_10k_words(posts, verdicts):.1f}",
    ]


def methods(data):
    forum, gist, nlm = (parse_gold(data.records(f"gold/{name}.jsonl")) for name in ("forum", "gist", "nlm-questions"))

    def row(name, spelling, social):
        fixed = [correction_score(judge_all(social, posts), real_words=True).recall for posts in (gist, nlm)]
        tweets = correction_score(list(judge_tweets(social, data.tweets()[1])), real_words=True).f1
        clinical = first_candidate_right(spelling, data.pairs("clinical.tsv"))
        return [name, *forum_figures(forum, judge_all(spelling, forum)), *fixed, clinical, tweets]

    def rows():
        for method, vectors in [*((method, None) for method in METHODS), ("dirkson", "none")]:
            pair = [
                Normalizer(Options(profile=name, method=method, vectors=vectors)) for name in ("spelling", "social")
            ]
            yield row(f"`{method}`, no vectors" if vectors else f"`{method}`", *pair)
        peers = {"symspellpy": symspell_peer(), "symspellpy with drug and disease names": symspell_peer(medical=True)}
        for name, peer in (peers | {"Hunspell (spylls)": hunspell_peer()}).items():
            yield row(name, peer, peer)

    header = ["Method", "Non-word P", "R", "F1", "All F1", "Broken in 10k", "GIST", "NLM", "Clinical", "W-NUT F1"]
    print_table("All methods", header, rows())


# These are measured for the method that is asked for. The others compare several.
OF_ONE_METHOD = (field, recall, drugs, mentions, suggestions)
TABLES = {one.__name__: one for one in (*OF_ONE_METHOD, counts_alone, margins, emerging, methods)}


@click.command()
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("tables", type=click.Choice(list(TABLES)), nargs=-1)
def main(data, tables):
    for name in tables or TABLES:
        for method in ("default", "careful") if TABLES[name] in OF_ONE_METHOD else ("default",):
            click.echo(f"\n# {name}: {method}")
            TABLES[name](Trial(data, method))


if __name__ == "__main__":
    main()
