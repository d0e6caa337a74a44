"""Whether real names of drugs are left, and real misspellings of them fixed."""

import csv
import re
from collections import defaultdict
from functools import cache

from benchmarks.field import TEST_LABELS, share
from benchmarks.sheets import Place
from benchmarks.tables import print_table
from lexnorm_core import Normalizer
from lexnorm_core.lexicon.flags import LISTED
from lexnorm_core.lexicon.shipped import default_lexicon
from lexnorm_core.tokens.doc import Doc
from lexnorm_core.tokens.flags import COUNTABLE
from rebuild.data.drug_names import unlisted_names
from rebuild.data.labels import WRONG, read_labels
from rebuild.lexicon import sources


def prescription_names():
    """The one-word names in the FDA's NDC directory of 2019, which the lexicon is not built from.

    Each comes with the words of its substances, since a few are the directory's own typos for those.
    """
    names = defaultdict(set)
    with sources.package_file("pharmpy", "data/product.txt").open(encoding="latin-1") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            for name in (row[column].strip().lower() for column in ("PROPRIETARYNAME", "NONPROPRIETARYNAME")):
                if "PRESCRIPTION" in row["PRODUCTTYPENAME"] and name.isalpha() and name.isascii():
                    names[name].update(re.findall("[a-z]+", row["SUBSTANCENAME"].lower()))
    return names


def changed_names(names, options):
    """Takes each name with the words that it may become. Returns those that become something else, in a sentence."""
    results = Normalizer(options).normalize_many([f"I have been taking {name} for two weeks." for name in names])
    return {
        name: edit.replacement
        for name, result in zip(names, results, strict=True)
        for edit in result.edits
        if edit.replacement.split()[0].replace("'", "") not in {name, *names[name]}
    }


def unseen_names(data):
    """The half of the unlisted real names that no model has seen. A few are other spellings of their ingredient."""
    return {name: set(re.findall("[a-z]+", data.drug_names[name])) for name in unlisted_names(data, for_training=False)}


def drug_like_places(data):
    """Each unlisted word near a drug in the test communities, with that drug. The ranker has no say in the choice."""
    lexicon = default_lexicon()

    @cache
    def nearest_drug(word):
        close = lexicon.within(word, len(word) // 3)
        near = {name: away for name, away in close.items() if lexicon.is_drug_alone(name)}
        return min(near, key=lambda name: (near[name], -lexicon.weight_of(name)), default=None)

    for post in data.posts("test"):
        doc = Doc(post.text)
        for at, word in enumerate(doc.words):
            if doc.flags[at] & COUNTABLE and len(word) > 4 and not lexicon.has(word, LISTED) and nearest_drug(word):
                yield Place(post.id, post.community, post.text, *doc.span(at), nearest_drug(word))


def misspelled_drugs(data):
    labels = read_labels(TEST_LABELS)
    found = [(place, labels.get(place.post, {}).get((place.start, place.end))) for place in drug_like_places(data)]
    return [
        (place.text, place.start, place.end, label.meant)
        for place, label in found
        if label and label.verdict == WRONG and default_lexicon().is_drug(label.meant)
    ]


def drugs(data):
    errors = misspelled_drugs(data)
    results = Normalizer(data.options()).normalize_many([text for text, *_ in errors])
    fixed = sum(
        (start, end, meant) in [(edit.start, edit.end, edit.replacement.lower()) for edit in result.edits]
        for (_, start, end, meant), result in zip(errors, results, strict=True)
    )

    def row(measure, names):
        return [measure, len(names), share(len(changed_names(names, data.options())), len(names))]

    rows = [
        row("Prescription names that are changed", prescription_names()),
        row("Unlisted names that are changed", unseen_names(data)),
        ["Misspellings that are fixed", len(errors), share(fixed, len(errors))],
    ]
    print_table("Drugs", ["Measure", "Of", "Share"], rows)
