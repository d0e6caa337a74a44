from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from lexnorm_core import Normalizer, Options
from lexnorm_core.counts.table import Counts
from lexnorm_core.evaluation.gold import parse_gold
from lexnorm_core.evaluation.plot import plot_precision_and_recall
from lexnorm_core.evaluation.scores import Verdict, broken_in_10k_words, correction_score, judge_all
from lexnorm_core.evaluation.wnut import judge_tweets
from lexnorm_core.options import METHODS
from lexnorm_core.training.adapting import cross_validate
from worker.cli.command import command, json_option, option
from worker.correcting.counting_files import starting_counts
from worker.correcting.user_files import read_options
from worker.files.read.post_reader import PostReader
from worker.files.write.saving import refuse_to_overwrite
from worker.posts import json_codec
from worker.settings.correcting import CorrectorSettings, CountsSettings
from worker.settings.declaring import INPUT_FILE, OUTPUT_FILE, POSITIVE
from worker.settings.inputs import FileSettings
from worker.util.terminal import print_line, print_table

Judge = Callable[[Options], list[Verdict]]

# A plot's curve runs down to this confidence. Below it nearly every edit is wrong.
_LOWEST_PLOTTED_CONFIDENCE = 0.05


@command(source=CountsSettings, corrector=CorrectorSettings, files=FileSettings)
@click.argument("file", type=INPUT_FILE)
@option("all_methods", False, "Score every method, not only --method.")
@option(
    "folds", None, "Cross-validate the default method, fitting it to the other folds each time.", type=click.IntRange(2)
)
@option("last", None, "Score only this many posts from the end of the file.", type=POSITIVE)
@option("errors", False, "List what was missed, corrected wrongly or broken.")
@option("plot", None, "Save a plot of precision against recall, as .png, .svg or .pdf.", type=OUTPUT_FILE)
@json_option
def evaluate(
    file: Path,
    source: CountsSettings,
    all_methods: bool,
    folds: int | None,
    last: int | None,
    errors: bool,
    plot: Path | None,
    json: bool,
    corrector: CorrectorSettings,
    files: FileSettings,
) -> None:
    """Score corrections against a file of labelled posts, or of W-NUT tweets.

    Unless --profile is given, labelled posts get the spelling profile and tweets the social one.
    """
    refuse_to_overwrite(plot, file, *source.paths)
    reader = PostReader(files)
    records = list(reader.objects(file))
    if last:
        records = records[-last:]
    counts = starting_counts(reader, source).table
    is_tweets = bool(records) and "input" in records[0]
    if is_tweets and folds:
        raise click.UsageError("--folds needs labelled posts, not W-NUT tweets.")
    options = read_options(corrector)
    profile_source = click.get_current_context().get_parameter_source("profile")
    if profile_source is click.core.ParameterSource.DEFAULT:
        options = replace(options, profile="social" if is_tweets else "spelling")
    judge = _judge(records, is_tweets, counts, folds)
    methods = METHODS if all_methods else (options.method,)
    verdicts = {method: judge(replace(options, method=method)) for method in methods}

    gold = None if is_tweets else records
    scores = [_scores(method, found, gold) for method, found in verdicts.items()]
    faults = _faults(verdicts) if errors else []
    if json:
        figures = {"scores": scores}
        if errors:
            figures["errors"] = [{"method": method, **verdict._asdict()} for method, verdict in faults]
        print_line(json_codec.encode(figures))
    else:
        _print(scores, faults)
    if plot:
        bold = replace(options, min_confidence=_LOWEST_PLOTTED_CONFIDENCE)
        sweeps = {method: judge(replace(bold, method=method)) for method in methods}
        plot_precision_and_recall(sweeps, plot)
    reader.finish()


def _judge(records: list[dict[str, Any]], is_tweets: bool, counts: Counts, folds: int | None) -> Judge:
    if is_tweets:
        return lambda options: list(judge_tweets(Normalizer(options, counts), records))
    posts = parse_gold(records)

    def judge_posts(options: Options) -> list[Verdict]:
        if folds and options.method == "default":
            return cross_validate(posts, options, counts, folds)
        return judge_all(Normalizer(options, counts), posts)

    return judge_posts


def _faults(verdicts: dict[str, list[Verdict]]) -> list[tuple[str, Verdict]]:
    return [(method, one) for method, found in verdicts.items() for one in sorted(found) if one.outcome != "fixed"]


def _scores(method: str, verdicts: list[Verdict], gold: list[dict[str, Any]] | None) -> dict[str, Any]:
    scores: dict[str, Any] = {"method": method}
    if not gold:
        return scores | _correction_scores(verdicts, real_words=True)
    scores |= _correction_scores(verdicts, real_words=False)
    scores |= _correction_scores(verdicts, real_words=True)
    broken = broken_in_10k_words(parse_gold(gold), verdicts)
    if broken is not None:
        scores["broken_in_10k_words"] = round(broken, 1)
    return scores


def _correction_scores(verdicts: list[Verdict], *, real_words: bool) -> dict[str, float]:
    score = correction_score(verdicts, real_words=real_words)
    prefix = "" if real_words else "non_word_"
    return {prefix + name: round(getattr(score, name), 3) for name in ("precision", "recall", "f1")}


def _print(scores: list[dict[str, Any]], faults: list[tuple[str, Verdict]]) -> None:
    if faults:
        rows = [
            (method, one.outcome, one.kind, one.typed, one.became, " | ".join(one.accepted)) for method, one in faults
        ]
        print_table(("METHOD", "OUTCOME", "KIND", "WRITTEN", "BECAME", "ACCEPTED"), rows)
        click.echo()
    print_table([name.upper() for name in scores[0]], [list(score.values()) for score in scores])
