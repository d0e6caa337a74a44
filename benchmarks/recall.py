"""How many misspelled drugs and clinical words are fixed: with the lists, and by the counts alone."""

from collections import Counter, defaultdict
from dataclasses import replace
from functools import cache
from unittest.mock import patch

from benchmarks.field import TEST_LABELS, share, streamed
from benchmarks.reading import posts_to_read, read_findings
from benchmarks.tables import print_table
from lexnorm_core import apply_edits
from lexnorm_core.evaluation.scores import spelling_of
from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.flags import ENGLISH
from lexnorm_core.lexicon.shipped import default_lexicon
from lexnorm_core.rules.table_rule import read_rules
from lexnorm_core.tokens.doc import Doc
from rebuild.data.labels import WRONG, read_labels
from rebuild.models.field import without_drugs

# This many drugs have enough labelled misspellings for a steady figure.
HIDDEN = 100


def is_fixed(text, edits, start, end, meant):
    """The word may go on to become its American or its long form, or to join a neighbour. Apostrophes do not matter."""
    touching = [edit for edit in edits if edit.start < end and start < edit.end]
    first = min([start, *(edit.start for edit in touching)])
    last = max([end, *(edit.end for edit in touching)])
    moved = [replace(edit, start=edit.start - first, end=edit.end - first) for edit in touching]
    before = text[first:start]
    after = text[end:last]
    accepted = [before + meant + after, before.rstrip() + meant + after.lstrip()]
    return _letters(apply_edits(text[first:last], moved)) in map(_letters, accepted)


@cache
def _usual_forms():
    return {rule.written: rule.replacement for rule in read_rules("abbreviations")} | tables.british_spellings()


def _letters(text):
    return [_usual_forms().get(word, word).replace("'", "") for word in spelling_of(text)]


def read_posts(data, *, with_counts):
    """Returns whether each misspelling that a reader found is fixed, by its kind."""
    posts = {post.id: post for post in posts_to_read(data)}
    outcomes = defaultdict(list)
    corrected = streamed(data.posts("test"), set(posts.values()), data.options(), with_counts)
    edits = {post.id: found for post, found in corrected}
    for post, start, end, meant, kind in read_findings():
        outcomes[kind].append(is_fixed(posts[post].text, edits[post], start, end, meant))
    return outcomes


def recall(data):
    counted = read_posts(data, with_counts=True)

    def row(kind, name):
        fixed = counted[kind]
        return [name, len(fixed), share(sum(fixed), len(fixed))]

    rows = [row("drug", "Drugs"), row("clinical", "Clinical words")]
    print_table("Misspellings found by reading", ["Of", "Found", "Fixed"], rows)


def hidden_drugs(data):
    """Returns whether each labelled misspelling of a hidden drug is fixed, and whether each right use is changed.

    All the posts of the health streams are counted, in order, and those of the test communities are judged.
    """
    lexicon = default_lexicon()
    judged = {post.id: post for post in data.posts("test")}
    names = {name for name in lexicon.drugs_in_use if not lexicon.has(name, ENGLISH)}
    in_posts = Counter(name for post in judged.values() for name in sorted(Doc(post.text).vocabulary & names))
    hidden = {name for name, _ in in_posts.most_common(HIDDEN)}
    labels = [label for of_post in read_labels(TEST_LABELS).values() for label in of_post.values()]
    slips = {(*one[:3], one.meant) for one in labels if one.verdict == WRONG} | {one[:4] for one in read_findings()}

    unaided = {typed: meant for typed, meant in tables.misspellings().items() if meant not in hidden}
    posts = [post for post in data.posts("background", "tuning", "test") if post.stream.startswith("stream/")]
    forgetful = without_drugs(lexicon, hidden)
    with patch.dict(tables.misspellings(), unaided, clear=True):
        corrected = streamed(posts, set(judged.values()), data.options(), lexicon=forgetful)
        edits = {post.id: found for post, found in corrected}

    fixed = [
        is_fixed(judged[post].text, edits[post], start, end, meant)
        for post, start, end, meant in slips
        if meant in hidden and post in edits
    ]
    changed = []
    for post, of_post in edits.items():
        doc = Doc(judged[post].text)
        uses = [(*doc.span(at), word) for at, word in enumerate(doc.words) if word in hidden]
        changed += [not _survives(word, of_post, start, end) for start, end, word in uses]
    return fixed, changed


def _survives(word, edits, start, end):
    return all(word in edit.replacement.lower() for edit in edits if edit.start < end and start < edit.end)


def counts_alone(data):
    rows = [
        [name, len(outcomes), share(sum(outcomes), len(outcomes))]
        for name, outcomes in zip(("Misspellings fixed", "Right uses changed"), hidden_drugs(data), strict=True)
    ]
    print_table(f"With the {HIDDEN} commonest drugs hidden", ["Measure", "Of", "Share"], rows)
