import pytest

from lexnorm_core import Decision, Normalizer, Options


def suggested(text, **options):
    result = Normalizer(Options(**options)).normalize(text)
    assert all(text[one.start : one.end] == one.original for one in result.suggestions)
    return [(one.original, one.replacement) for one in result.suggestions]


@pytest.mark.parametrize(
    ("text", "original", "replacement"),
    [
        ("I didnt like taking prednisolne", "prednisolne", "prednisolone"),
        ("week two #Wegovvy", "Wegovvy", "Wegovy"),
        ("Tomo ibuprofeno desde hace dos meses y tengo muchas ganas de dormir", "ibuprofeno", "ibuprofen"),
    ],
)
def test_a_likely_drug_that_is_left_is_suggested(text, original, replacement):
    assert suggested(text) == [(original, replacement)]


def test_a_real_word_that_is_not_sure_enough_for_an_edit_is_suggested():
    assert suggested("I take singular for my asthma", min_confidence=0.999) == [("singular", "singulair")]


@pytest.mark.parametrize("text", ["a bad hedache", "I take hydralazine", "it was wlal again", "my #Ozempic #journey"])
def test_edits_listed_drugs_and_ordinary_words_are_not(text):
    assert suggested(text) == []


def test_the_users_choices_hold_for_suggestions():
    assert suggested("week two #Wegovvy", protected=["wegovvy"]) == []
    assert suggested("week two #Wegovvy", decisions=[Decision("wegovvy", "wegovy", "reject")]) == []
