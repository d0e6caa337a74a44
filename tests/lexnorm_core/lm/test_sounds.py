import pytest

from lexnorm_core.lm.sounds import outlines


@pytest.mark.parametrize(
    "words", [["neuropathy", "nuropothy"], ["psoriasis", "soriasis"], ["physical", "fizzicle"], ["knee", "nee"]]
)
def test_words_that_are_said_alike_have_one_outline(words):
    first, second = outlines(words)
    assert first == second


def test_an_outline_keeps_the_syllables():
    assert outlines(["neuropathy", "neurpathy"]) == ["narapatha", "narpatha"]


def test_an_outline_does_not_depend_on_the_words_beside_it():
    words = ["knee", "e", "side effect", "xanax", "x", "little", "'", "psoriasis", "high", "h"]
    assert outlines(words) == [outlines([word])[0] for word in words]
    assert outlines([]) == []
