"""What each margin of the policy gains and costs, on the labelled places of the test communities."""

from collections import Counter
from math import inf

from benchmarks.field import TEST_LABELS
from benchmarks.tables import print_table
from lexnorm_core.counts.table import Counts
from lexnorm_core.pipeline.batches import in_batches
from lexnorm_core.pipeline.pipeline import Pipeline
from lexnorm_core.policy.checks import CHECKS
from rebuild.data.labels import RIGHT, WRONG, read_labels


def margins(data):
    labels = read_labels(TEST_LABELS)
    pipeline = Pipeline(data.options(), Counts())
    refused = Counter()
    posts = [post for post in data.posts("test") if post.id in labels]
    for batch in in_batches(posts, lambda post: len(post.text)):
        for post, rankings in zip(batch, pipeline.rankings([post.text for post in batch]), strict=True):
            for span, ranking, reason in rankings:
                if reason and (label := labels[post.id].get(span)) and label.verdict in (RIGHT, WRONG):
                    refused[reason.name, label.accepts(ranking.candidates[0].words)] += 1
    names = [check.name for check in CHECKS if check.odds < inf]
    rows = [[f"`{name}`", refused[name, False], refused[name, True]] for name in names]
    print_table("What each margin does", ["Margin", "Wrong edits stopped", "Right edits lost"], rows)
