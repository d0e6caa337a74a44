import pytest

from lexnorm_core import Normalizer, Options, RollingCounts
from lexnorm_core.methods.published.toolkit import orthography


def normalized(text, counts=None, **options):
    return Normalizer(Options(profile="spelling", **options), counts).normalize(text).normalized


@pytest.mark.parametrize(("posts", "expected"), [(8, "on quorvzemab"), (9, "on quorvzemib")])
def test_dirkson_wants_a_candidate_nine_times_as_frequent(posts, expected):
    counts = RollingCounts()
    for number in range(posts):
        counts.add(f"quorvzemib {number}")
    assert normalized("on quorvzemab", counts, method="dirkson", vectors="none") == expected


def test_dirkson_splits_what_it_cannot_respell():
    assert normalized("some kidneyproblems", method="dirkson") == "some kidney problems"


def test_fivez_lets_the_context_choose():
    assert normalized("chest pain and a racing heart beating hrart rate", method="fivez").endswith("heart rate")


def test_the_orthographic_scores_are_the_papers():
    assert orthography("truely", "truly") == pytest.approx((0.904, 1.0, 0.83), abs=0.005)
    assert orthography("dianosed", "diagnosed")[2] == pytest.approx(0.89, abs=0.005)


def test_cspell_merges_and_splits():
    assert normalized("it hurts thro ughout the night", method="cspell") == "it hurts throughout the night"
    assert normalized("my kidneyproblems", method="cspell") == "my kidney problems"


def test_carvalho_leaves_a_word_that_is_not_rare():
    counts = RollingCounts()
    assert normalized("my stomuch", counts, method="carvalho") == "my stomach"
    for number in range(100):
        counts.add(f"stomuch {number}")
    assert normalized("my stomuch", counts, method="carvalho") == "my stomuch"
