import pytest

from lexnorm_core.text.excerpts import around


@pytest.mark.parametrize(
    ("reach", "sides"),
    [(20, ("cannot sleep ", " at 250 mg")), (10, (" sleep ", " at 250 mg")), (6, ("sleep ", " at "))],
)
def test_no_word_or_number_is_shown_in_part(reach, sides):
    assert around("cannot sleep X at 250 mg", 13, 14, reach) == sides
