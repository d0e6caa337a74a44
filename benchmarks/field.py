"""Accuracy on the test communities, which no model has seen, by the labels in labels/."""

from collections import Counter, defaultdict
from functools import cache
from itertools import groupby, islice
from pathlib import Path
from typing import NamedTuple

from scipy.stats import binomtest, chi2

from benchmarks.tables import print_table
from lexnorm_core import Edit, RollingCounts
from lexnorm_core.counts.counting import CountedPost, checksum_of_text
from lexnorm_core.counts.table import Counts
from lexnorm_core.pipeline.batches import in_batches
from lexnorm_core.pipeline.pipeline import Pipeline
from lexnorm_core.pipeline.reading import Request
from lexnorm_core.text.edits import CORRECTIONS
from rebuild.data.datasets import StreamPost
from rebuild.data.labels import EITHER, UNSURE, Label, read_labels
from rebuild.data.parts import lot, source_of

TEST_LABELS = Path(__file__).parents[1] / "labels/test.tsv"
# For each community of a source.
SAMPLE_WORDS = {"reddit": 30_000, "tweets": 60_000, "forums": 45_000, "reviews": 50_000}
# The first sample's edits have been read while developing, and the second's have not.
SAMPLES = ("first", "second")
REPORTED = "second"
# Every edit of the other kinds is judged. These are many and plain, and markup and masks change no word.
JUDGED_SHARE = {"contraction": 0.03, "apostrophe": 0.5, "spacing": 0.3, "variant": 0.5, "markup": 0, "mask": 0}
NEAR_MISS = 0.2


class Judged(NamedTuple):
    post: StreamPost
    edit: Edit
    label: Label | None

    @property
    def counts(self):
        """A correction where both spellings pass is neither right nor wrong."""
        if self.label is None or self.label.verdict == UNSURE:
            return False
        return not (self.label.verdict == EITHER and self.edit.kind in CORRECTIONS and self.is_right)

    @property
    def is_right(self):
        return self.label.accepts(self.edit.replacement)


@cache
def sample(data, name):
    """The two samples share no post."""
    words = Counter()
    chosen = []
    for post in sorted(data.posts("test"), key=lambda post: lot(f"order {post.id}")):
        is_ours = SAMPLES[lot(f"sample {post.id}") >= 0.5] == name
        community = (post.community or "").lower().removeprefix("r/")
        if is_ours and words[community] < SAMPLE_WORDS[source_of(post.community)]:
            words[community] += len(post.text.split())
            chosen.append(post)
    return frozenset(chosen)


def streamed(posts, wanted, options, with_counts=True, lexicon=None):
    """Yields each wanted post with its edits. As in `lexnorm normalize`, it sees the counts of the posts before it."""
    for _, stream in groupby(posts, key=lambda post: post.stream):
        counts = RollingCounts()
        counts.table = Counts(lexicon)
        pipeline = Pipeline(options, counts.table, lexicon)
        stream = [post for post in stream if with_counts or post in wanted]
        for batch in in_batches(stream, lambda post: len(post.text)):
            readings = pipeline.reader.read([Request(post.text, post.community) for post in batch])
            counted = [counted_post(*pair) for pair in zip(batch, readings, strict=True)]
            rest = zip(batch, readings, strict=True)
            for log in counts.add_logged(counted) if with_counts else [None]:
                run = list(islice(rest, len(log.communities if log else batch)))
                views = pipeline.views([reading for _, reading in run], log)
                chosen = [number for number, (post, _) in enumerate(run) if post in wanted]
                found = pipeline.run([run[number][1] for number in chosen], [views[number] for number in chosen])
                yield from (
                    (run[number][0], result.edits) for number, result in zip(chosen, found.results, strict=True)
                )


def counted_post(post, reading):
    checksum = checksum_of_text(post.text)
    return CountedPost(checksum, reading.language, reading.vocabulary, post.community, post.created_at, writer=post.id)


@cache
def edits_in(data, name, with_counts, min_confidence=None):
    options = data.options(min_confidence=min_confidence)
    return [
        (post, edit)
        for post, edits in streamed(data.posts("test"), sample(data, name), options, with_counts)
        for edit in edits
        if lot(f"{post.id} {edit.start}") < judged_share(edit)
    ]


def judged_share(edit):
    return JUDGED_SHARE.get(edit.kind, 1)


def judged(data, name, with_counts=True, min_confidence=None):
    labels = read_labels(TEST_LABELS)
    return [
        Judged(post, edit, labels.get(post.id, {}).get((edit.start, edit.end)))
        for post, edit in edits_in(data, name, with_counts, min_confidence)
    ]


def corrections(edits):
    return [one for one in edits if one.edit.kind in CORRECTIONS]


def precision(edits):
    outcomes = [one.is_right for one in edits if one.counts]
    return sum(outcomes) / len(outcomes)


def share(right, total):
    if not total:
        return "none"
    low, high = binomtest(right, total).proportion_ci(method="wilson")
    return f"{right / total:.3f} ({low:.3f} to {high:.3f})"


def precision_cells(edits):
    outcomes = [one.is_right for one in edits if one.counts]
    return [len(outcomes), share(sum(outcomes), len(outcomes))]


def harm_in_100k_words(edits, posts):
    """With its exact Poisson interval. A kind of which a share is judged is scaled up, and the interval with it."""
    scales = [1 / judged_share(one.edit) for one in edits if one.counts and not one.is_right and one.label.is_harmful]
    seen = len(scales)
    words = sum(len(post.text.split()) for post in posts)
    unit = 100_000 / words * (sum(scales) / seen if seen else 1)
    return seen * unit, (chi2.ppf(0.025, 2 * seen) / 2 if seen else 0) * unit, chi2.ppf(0.975, 2 * seen + 2) / 2 * unit


def by_source(data, name):
    def row(source):
        posts = {post for post in sample(data, name) if source in ("all", source_of(post.community))}
        edits = [one for one in judged(data, name) if one.post in posts]
        harm = "{:.1f} ({:.1f} to {:.1f})".format(*harm_in_100k_words(edits, posts))
        words = sum(len(post.text.split()) for post in posts)
        return [source, f"{words:,}", *precision_cells(corrections(edits)), harm]

    header = ["Source", "Words", "Corrections", "Precision", "Harmful edits in 100,000 words"]
    print_table("By source", header, map(row, [*SAMPLE_WORDS, "all"]))


def by_kind(data, name):
    kinds = defaultdict(list)
    for one in judged(data, name):
        kinds[one.edit.kind].append(one)

    def row(kind):
        edits = kinds[kind]
        confidence = sum(one.edit.confidence for one in edits) / len(edits)
        return [f"`{kind}`", *precision_cells(edits), confidence, sum(one.label is None for one in edits)]

    rows = map(row, sorted(kinds, key=lambda kind: (kind not in CORRECTIONS, kind)))
    print_table("By kind", ["Kind", "Judged", "Precision", "Mean confidence", "Without a label"], rows)


def calibration(data, name):
    edits = corrections(judged(data, name, True, NEAR_MISS))
    rows = []
    for low, high in ((NEAR_MISS, 0.5), (0.5, 0.8), (0.8, 0.9), (0.9, 0.99), (0.99, 1.01)):
        band = [one for one in edits if one.counts and low <= one.edit.confidence < high]
        mean = sum(one.edit.confidence for one in band) / len(band)
        rows.append([f"{low} to {min(high, 1)}", mean, *precision_cells(band)])
    print_table("Calibration", ["Confidence", "Mean", "Corrections", "Right"], rows)


def counts_gain(data, name):
    def row(label, with_counts):
        edits = [one for one in corrections(judged(data, name, with_counts)) if one.counts]
        right = sum(one.is_right for one in edits)
        return [label, right, len(edits) - right, precision(edits)]

    rows = [row("Without", False), row("With", True)]
    print_table("What the counts add", ["Counts", "Right", "Wrong", "Precision"], rows)


def field(data, name=REPORTED):
    for table in (by_source, by_kind, calibration, counts_gain):
        table(data, name)
