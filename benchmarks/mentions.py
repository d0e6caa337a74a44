"""How many misspellings a watch list finds and how many false mentions it adds, and how often suggestions are right."""

from collections import defaultdict
from functools import cache

from benchmarks.drugs import is_drug_alone
from benchmarks.field import REPORTED, TEST_LABELS, sample, share
from benchmarks.reading import read_findings
from benchmarks.sheets import Place
from benchmarks.tables import print_table
from lexnorm_core import Normalizer, Options
from lexnorm_core.lexicon.shipped import default_lexicon
from lexnorm_core.policy.definitions import is_rival
from rebuild.data.labels import RIGHT, UNSURE, WRONG, read_labels

MENTION_LABELS = TEST_LABELS.with_name("mentions.tsv")


def misspellings(part):
    """Returns the labelled misspellings of drugs, as (post, start, end) to the drug that was meant."""
    labels = [
        label for of_post in read_labels(TEST_LABELS.with_name(f"{part}.tsv")).values() for label in of_post.values()
    ]
    found = {label[:3]: label.meant for label in labels if label.verdict == WRONG}
    found |= {one[:3]: one.meant for one in read_findings() if part == "test"}
    return {place: meant for place, meant in found.items() if is_drug_alone(meant)}


@cache
def inexact_mentions(data, part="test"):
    """Watches every drug that has a labelled misspelling. Returns what an exact search would not find."""
    normalizer = Normalizer(Options(watch=sorted(set(misspellings(part).values()))))
    posts = data.posts(part)
    results = normalizer.normalize_many([post.text for post in posts])
    return [
        Place(post.id, post.community, post.text, one.start, one.end, one.term)
        for post, result in zip(posts, results, strict=True)
        for one in result.mentions
        if not one.is_exact
    ]


def sort_mentions(data, part="test"):
    """Returns the misspellings that are found, those that are missed, and the other mentions."""
    wanted = misspellings(part)
    of_post = defaultdict(list)
    found = set()
    others = []
    for place in wanted:
        of_post[place[0]].append(place)
    for mention in inexact_mentions(data, part):
        hits = {
            (post, start, end)
            for post, start, end in of_post[mention.post]
            if start < mention.end and mention.start < end
            if not is_rival(default_lexicon(), wanted[post, start, end], mention.proposal)
        }
        found |= hits
        others += [] if hits else [mention]
    return found, wanted.keys() - found, others


def label_of(place, labels):
    return labels.get(place.post, {}).get((place.start, place.end))


def count_false(others):
    """Returns how many of the other mentions are false, and how many have no label."""
    labels = read_labels(MENTION_LABELS)
    judged = [(one, label_of(one, labels)) for one in others]
    false = [
        label.verdict == RIGHT or not label.accepts(one.proposal)
        for one, label in judged
        if label and label.verdict != UNSURE
    ]
    return sum(false), sum(label is None for _, label in judged)


def mentions(data):
    found, missed, others = sort_mentions(data)
    false, unlabelled = count_false(others)
    total = len(found) + len(missed)
    row = [
        len(set(misspellings("test").values())),
        total,
        share(len(found), total),
        len(others) - false,
        false,
        unlabelled,
    ]
    header = ["Drugs watched", "Misspellings", "Found", "Other true mentions", "False mentions", "Without a label"]
    print_table("Mentions", header, [row])


@cache
def suggested(data):
    """Returns the suggestions in the reported sample."""
    posts = sorted(sample(data, REPORTED), key=lambda post: post.id)
    results = Normalizer().normalize_many([post.text for post in posts])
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
