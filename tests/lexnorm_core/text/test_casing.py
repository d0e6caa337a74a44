import pytest

from lexnorm_core.text.casing import respell


@pytest.mark.parametrize(
    ("original", "replacement", "expected"),
    [
        ("Nausia", "nausea", "Nausea"),
        ("NAUSIA", "nausea", "NAUSEA"),
        ("I'd", "i would", "I would"),
        ("dosen’t", "doesn't", "doesn’t"),
        ("highBP", "high bp", "high BP"),
    ],
)
def test_a_replacement_takes_the_writers_case(original, replacement, expected):
    assert respell(original, replacement) == expected
