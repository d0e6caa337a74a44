"""How many misspellings a watch list finds and how many false mentions it adds, and how often suggestions are right."""

from collections import Counter, defaultdict
from functools import cache
from typing import NamedTuple

from benchmarks.field import REPORTED, TEST_LABELS, sample, share
from benchmarks.reading import read_findings
from benchmarks.sheets import Place
from benchmarks.tables import print_table
from lexnorm_core import Normalizer
from lexnorm_core.counts.table import Counts
from lexnorm_core.lexicon.shipped import default_lexicon
from lexnorm_core.pipeline.batches import in_batches
from lexnorm_core.pipeline.pipeline import Pipeline
from lexnorm_core.pipeline.reading import Request
from lexnorm_core.policy.definitions import is_rival
from rebuild.data.drug_names import brands
from rebuild.data.labels import UNSURE, WRONG, read_labels
from rebuild.data.parts import source_of

MENTION_LABELS = TEST_LABELS.with_name("mentions.tsv")
# The portfolio has the brands that the test posts misspell most, and others that they hardly ever name.
MISSPELLED_BRANDS = 100
PORTFOLIO_SIZE = 300


class Judged(NamedTuple):
    """A mention that an exact search would miss."""

    place: Place
    confidence: float
    #: The labelled misspellings that it finds.
    finds: frozenset
    #: None if no label says.
    is_true: bool | None


def misspellings():
    """Returns the labelled misspellings of drugs in the test communities, as (post, start, end) to the drug."""
    labels = [label for of_post in read_labels(TEST_LABELS).values() for label in of_post.values()]
    found = {label[:3]: label.meant for label in labels if label.verdict == WRONG}
    found |= {one[:3]: one.meant for one in read_findings()}
    return {place: meant for place, meant in found.items() if default_lexicon().is_drug_alone(meant)}


def portfolio(data):
    unseen = brands(data, for_training=False)
    all_brands = {*unseen, *brands(data, for_training=True)}
    misspelled = Counter(sorted(name for name in misspellings().values() if name in all_brands))
    commonest = [name for name, _ in misspelled.most_common(MISSPELLED_BRANDS)]
    return list(dict.fromkeys([*commonest, *unseen]))[:PORTFOLIO_SIZE]


def watched_misspellings(data):
    names = set(portfolio(data))
    return {place: meant for place, meant in misspellings().items() if meant in names}


def inexact_mentions(data):
    """Searches as `lexnorm find` does, with no counts."""
    pipeline = Pipeline(data.options(watch=portfolio(data)), Counts())
    for batch in in_batches(data.posts("test"), lambda post: len(post.text)):
        found = pipeline.mentions_in([Request(post.text, post.community) for post in batch])
        for post, of_post in zip(batch, found, strict=True):
            for one in of_post:
                if not one.is_exact:
                    yield Place(post.id, post.community, post.text, one.start, one.end, one.term), one.confidence


@cache
def judged_mentions(data):
    labels = read_labels(MENTION_LABELS)
    of_post = defaultdict(list)
    for place, meant in watched_misspellings(data).items():
        of_post[place[0]].append((place, meant))
    judged = []
    for mention, confidence in inexact_mentions(data):
        finds = frozenset(
            (post, start, end)
            for (post, start, end), meant in of_post[mention.post]
            if start < mention.end and mention.start < end and not is_rival(default_lexicon(), meant, mention.proposal)
        )
        label = label_of(mention, labels)
        is_true = label.accepts(mention.proposal) if label and label.verdict != UNSURE else None
        judged.append(Judged(mention, confidence, finds, bool(finds) or is_true))
    return judged


def label_of(place, labels):
    return labels.get(place.post, {}).get((place.start, place.end))


def share_true(judged):
    verdicts = [one.is_true for one in judged if one.is_true is not None]
    return sum(verdicts), len(verdicts)


def count_found(judged):
    return len(frozenset().union(*(one.finds for one in judged)))


def mentions(data):
    judged = judged_mentions(data)
    total = len(watched_misspellings(data))
    sure = [one for one in judged if one.confidence >= 0.5]
    in_tweets = [one for one in sure if source_of(one.place.community) == "tweets"]

    def row(name, some, recall):
        true, labelled = share_true(some)
        return [name, labelled, share(true, labelled), recall, len(some) - labelled]

    rows = [
        row("0.5 and over", sure, share(count_found(sure), total)),
        row("0.5 and over, in tweets", in_tweets, ""),
        row("All", judged, share(count_found(judged), total)),
    ]
    header = ["Confidence", "Inexact mentions", "True", f"Share of the {total} misspellings", "Without a label"]
    print_table("Mentions", header, rows)

    def band(low, high):
        some = [one for one in judged if low <= one.confidence < high and one.is_true is not None]
        return [
            f"{low} to {min(high, 1)}",
            sum(one.confidence for one in some) / len(some),
            len(some),
            share(*share_true(some)),
        ]

    bands = [band(0, 0.5), band(0.5, 0.9), band(0.9, 1.01)]
    print_table("Their calibration", ["Confidence", "Mean", "Mentions", "True"], bands)


@cache
def suggested(data):
    """Returns the suggestions in the reported sample."""
    posts = sorted(sample(data, REPORTED), key=lambda post: post.id)
    results = Normalizer(data.options()).normalize_many([post.text for post in posts])
    return [
        Place(post.id, post.community, post.text, one.start, one.end, one.replacement)
        for post, result in zip(posts, results, strict=True)
        for one in result.suggestions
    ]


def suggestions(data):
    labels = read_labels(TEST_LABELS)
    judged = [(place, label_of(place, labels)) for place in suggested(data)]
    right = [label.accepts(place.proposal) for place, label in judged if label and label.verdict != UNSURE]
    row = [len(right), share(sum(right), len(right)), sum(label is None for _, label in judged)]
    print_table("Suggestions", ["Judged", "Precision", "Without a label"], [row])
