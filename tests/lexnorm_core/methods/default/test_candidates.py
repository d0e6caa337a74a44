from unittest.mock import patch

import pytest

from lexnorm_core.counts.table import Counts
from lexnorm_core.counts.view import CountsView
from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.lexicon import Lexicon
from lexnorm_core.lexicon.shipped import default_lexicon
from lexnorm_core.methods.default.candidates import CandidateFinder
from rebuild.models.field import without_drugs
from tests.support.counts import tally


def options(written, **posts):
    counts = Counts()
    lexicon = default_lexicon()
    counts.add(tally(posts))
    (found,) = CandidateFinder(lexicon).find([(written, CountsView(counts, lexicon))])
    return {option.words: option.distance for option in found}


@pytest.mark.parametrize(
    ("written", "meant", "distance"),
    [
        ("hedache", "headache", 1),
        ("recieve", "receive", 1),
        ("sertrilene", "sertraline", 2),
        ("newmonia", "pneumonia", 2),
        ("sikiatrist", "psychiatrist", 4),
        ("kidneyproblems", "kidney problems", 1),
        ("itchyElbows", "itchy elbows", 1),
        ("docter's", "doctor's", 1),
    ],
)
def test_the_meant_word_is_a_candidate(written, meant, distance):
    assert options(written)[meant] == distance


def test_a_word_that_is_near_nothing_has_none():
    assert options("xqzzvk") == {}


def test_the_counts_give_a_word_that_is_frequent_and_no_slip_itself():
    assert "brexolitinib" not in options("brexolitinab", brexolitinib=4)
    assert options("brexolitinab", brexolitinib=5)["brexolitinib"] == 1
    assert "brexolitinib" not in options("brexolitinab", brexolitinib=10, brexolitinab=8)
    assert "sertralime" not in options("sertralimme", sertralime=500)


@pytest.mark.parametrize(("name", "typed"), [("byetta", "byeta"), ("omeprazole", "omeprazol"), ("lupron", "lipron")])
def test_a_new_drug_is_no_slip_for_a_listed_word_that_cannot_account_for_its_posts(name, typed):
    lexicon = without_drugs(default_lexicon(), [name])
    counts = Counts(lexicon)
    counts.add(tally({name: 200}))
    with patch.dict(tables.misspellings(), {typed: ""}):
        (found,) = CandidateFinder(lexicon).find([(typed, CountsView(counts, lexicon))])
    assert name in [option.words for option in found]


def test_a_word_has_the_same_candidates_among_others_as_alone():
    words = ["hedache", "teh", "nausia", "xqzzvk", "metformen", "alot"]
    lexicon = default_lexicon()
    together = CandidateFinder(Lexicon(lexicon.arrays)).listed(words)
    alone = CandidateFinder(Lexicon(lexicon.arrays))
    assert together == [alone.listed([word])[0] for word in words]
