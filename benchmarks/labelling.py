"""Draws places to judge, and records the answers. labels/README.md shows how."""

import random
import tempfile
from collections import Counter
from pathlib import Path

import click

from benchmarks import field
from benchmarks.drugs import drug_like_places
from benchmarks.mentions import judged_mentions, label_of, suggested
from benchmarks.reading import record_findings, write_reading_sheets
from benchmarks.sheets import Place, record_answers, write_sheets
from benchmarks.trial import Trial
from lexnorm_core import Normalizer, Options
from lexnorm_core.counts.table import Counts
from lexnorm_core.mentions import scorer
from lexnorm_core.pipeline.batches import in_batches
from lexnorm_core.pipeline.pipeline import Pipeline
from lexnorm_core.text.edits import Edit
from rebuild.data.datasets import Datasets
from rebuild.data.labels import read_labels
from rebuild.models.mention_scorer import doubtful_sightings, training_portfolio
from rebuild.models.stages import Rebuild
from rebuild.models.teacher import taught_posts

FOLDER = click.Path(path_type=Path)
# More uses of one edit, or of one rule, would teach little more.
MAX_OF_A_PAIR = 2
MAX_OF_A_RULE = 20
# A missed drug matters most, so it is judged from this confidence on.
MEDICAL_NEAR_MISS = 0.02


def both_methods(data):
    return [Trial(data, "default"), Trial(data, "careful")]


def place_of(post, edit):
    return Place(post.id, post.community, post.text, edit.start, edit.end, edit.replacement)


def labels_of(name):
    path = field.TEST_LABELS.with_name(f"{name}.tsv")
    return read_labels(path) if path.exists() else {}


def unlabelled(edits, name):
    labels = labels_of(name)
    return [(post, edit) for post, edit in edits if (edit.start, edit.end) not in labels.get(post.id, {})]


def rule_edits(posts):
    # No ranker is this sure, so only the rules make edits.
    results = Normalizer(Options(min_confidence=1)).normalize_many([post.text for post in posts])
    edits = [(post, edit) for post, result in zip(posts, results, strict=True) for edit in result.edits]
    random.Random(0).shuffle(edits)
    return edits


def at_most(most, edits, key):
    taken = Counter()
    for post, edit in edits:
        taken[key(edit)] += 1
        if taken[key(edit)] <= most:
            yield post, edit


@click.group()
def main():
    pass


@main.command()
@click.argument("data", type=FOLDER)
@click.argument("sheets", type=FOLDER)
@click.argument("sample", type=click.Choice(field.SAMPLES))
def test(data, sheets, sample):
    """Every edit and near miss in a sample of the test communities that has no label yet, and drug-like words."""
    labels = labels_of("test")
    places = {}
    for trial in both_methods(data):
        doubted = [*suggested(trial), *drug_like_places(trial)]
        places |= {(one.post, one.start, one.end): one for one in doubted if not label_of(one, labels)}
        for floor, with_counts in ((field.NEAR_MISS, True), (None, True), (None, False)):
            for post, edit in unlabelled(field.edits_in(trial, sample, with_counts, floor), "test"):
                places[post.id, edit.start, edit.end] = place_of(post, edit)
    write_sheets(places.values(), sheets)


@main.command()
@click.argument("data", type=FOLDER)
@click.argument("sheets", type=FOLDER)
@click.argument("part", type=click.Choice(["tuning", "background"]))
@click.argument("count", type=int)
@click.option("--method", type=click.Choice(["default", "careful"]), default="default")
def unsure(data, sheets, part, count, method):
    """The places of which a method is least sure, whatever the policy says. Medical ones come first."""
    sets = Datasets(data)
    with tempfile.TemporaryDirectory() as work:
        lexicon = Rebuild(sets, field.TEST_LABELS.parent, Path(work)).lexicon_without_tuning
    posts = taught_posts(sets, part) if method == "careful" else sets.posts(part)
    places = unsure_places(posts, lexicon, part, method)
    write_sheets([place_of(*pair) for pair in places[:count]], sheets)


def unsure_places(posts, lexicon, part, method):
    """A place where a drug or a clinical word comes first counts as unsure at a far lower confidence."""
    pipeline = Pipeline(Options(profile="spelling", method=method), Counts(lexicon), lexicon)
    found = []
    medical = lexicon.medical_in_use
    for batch in in_batches(posts, lambda post: len(post.text)):
        for post, rankings in zip(batch, pipeline.rankings([post.text for post in batch]), strict=True):
            for (start, end), ranking, _ in rankings:
                best = ranking.candidates[0]
                if best.confidence >= (MEDICAL_NEAR_MISS if best.words in medical else field.NEAR_MISS):
                    found.append((post, Edit(start, end, post.text[start:end], best.words, best.kind, best.confidence)))
    random.Random(0).shuffle(found)
    pairs = at_most(MAX_OF_A_PAIR, unlabelled(found, part), lambda edit: (edit.original.lower(), edit.replacement))
    return sorted(pairs, key=lambda pair: (pair[1].replacement not in medical, abs(pair[1].confidence - 0.7)))


@main.command()
@click.argument("data", type=FOLDER)
@click.argument("sheets", type=FOLDER)
def rules(data, sheets):
    """Some uses of each rule in the health streams, outside the test communities."""
    posts = [post for post in Datasets(data).posts("tuning", "background") if post.stream.startswith("stream/")]
    edits = [pair for pair in rule_edits(posts) if field.judged_share(pair[1])]
    edits = at_most(MAX_OF_A_RULE, edits, lambda edit: (edit.kind, edit.evidence.get("rule")))
    write_sheets([place_of(*pair) for pair in unlabelled(edits, "rules")], sheets)


@main.command()
@click.argument("data", type=FOLDER)
@click.argument("sheets", type=FOLDER)
def mentions(data, sheets):
    """The inexact mentions in the test communities that are at no labelled misspelling."""
    labels = labels_of("mentions")
    judged = [one for trial in both_methods(data) for one in judged_mentions(trial)]
    write_sheets({one.place for one in judged if not (one.finds or label_of(one.place, labels))}, sheets)


@main.command()
@click.argument("data", type=FOLDER)
@click.argument("sheets", type=FOLDER)
@click.argument("count", type=int)
def sightings(data, sheets, count):
    """Words that may name a product, outside the test communities. The least sure come first."""
    sets = Datasets(data)
    labels = labels_of("tuning") | labels_of("background") | labels_of("sightings")
    pipeline = Pipeline(Options(watch=training_portfolio(sets)), Counts())
    found = list(doubtful_sightings(pipeline, sets.posts("tuning", "background")))
    confidences = scorer.confidences(pipeline.ranker, [seen for _, seen in found])
    places = []
    for _, (post, seen) in sorted(zip(confidences, found, strict=True), key=lambda pair: abs(pair[0] - 0.5)):
        place = Place(post.id, post.community, post.text, *seen.sighting.span, seen.sighting.term)
        if not label_of(place, labels):
            places.append(place)
    write_sheets(places[:count], sheets)


@main.command()
@click.argument("sheets", type=FOLDER)
@click.argument("labels", type=FOLDER)
def record(sheets, labels):
    """Adds the answers beside the sheets to a file of labels."""
    record_answers(sheets, labels)


@main.command()
@click.argument("data", type=FOLDER)
@click.argument("sheets", type=FOLDER)
def read(data, sheets):
    """Whole posts of the test communities, in which to find every misspelled drug and clinical word."""
    write_reading_sheets(Datasets(data), sheets)


@main.command()
@click.argument("data", type=FOLDER)
@click.argument("sheets", type=FOLDER)
def record_read(data, sheets):
    """Writes labels/read.tsv from the answers beside the sheets of `read`."""
    for answer in record_findings(Datasets(data), sheets):
        click.echo(f"Not in its post: {answer}")


if __name__ == "__main__":
    main()
