"""What the counts teach the default method."""

from lexnorm_core import Normalizer, Options, RollingCounts


def test_a_frequent_new_word_becomes_a_correction(taught):
    text = "they gave me Brexolitinab today"
    assert taught(brexolitinib=2).normalize(text).edits == ()
    assert taught(brexolitinib=10).normalize(text).normalized == "they gave me Brexolitinib today"
    assert taught(brexolitinib=40).normalize("I take brexlitinab daily").normalized == "I take brexolitinib daily"


def test_a_frequent_new_word_is_protected_from_its_listed_look_alike(taught):
    text = "I take sertralone every morning"
    assert taught().normalize(text).normalized == "I take sertraline every morning"
    assert taught(sertralone=20).normalize(text).edits == ()
    assert taught(sertralone=20, sertraline=400).normalize(text).normalized == "I take sertraline every morning"


def test_a_community_keeps_its_own_term():
    counts = RollingCounts()
    for number in range(400):
        counts.add(f"day {number} of sertraline", "mood")
    for number in range(12):
        counts.add(f"day {number} of sertralone", "trial")
    normalizer = Normalizer(Options(), counts)
    assert normalizer.normalize("I take sertralone daily", "trial").edits == ()
    assert normalizer.normalize("I take sertralone daily", "mood").normalized == "I take sertraline daily"


def test_a_small_community_leans_on_the_counts_of_all(taught):
    result = taught("large", brexolitinib=20).normalize("on brexolitinab now", "tiny")
    assert result.normalized == "on brexolitinib now"


def test_a_frequent_misspelling_is_never_the_correction(taught):
    normalizer = taught(pnewmonia=3000, brexolitinib=200, brexolitinab=40)
    assert "pnewmonia" not in normalizer.normalize("I had pnewmonnia twice").normalized
    assert "brexolitinab" not in normalizer.normalize("I take brexolitinabb daily").normalized


def test_a_word_between_two_new_drugs_is_left(taught):
    assert taught(dovarixaban=200, dovarixatin=20).normalize("I take dovarixatan daily").edits == ()


def test_a_slip_for_a_new_term_does_not_become_the_listed_drug_beside_it(taught):
    assert "tacrolimus" not in taught(tavrolimus=25).normalize("I take tavroimus every day").normalized
