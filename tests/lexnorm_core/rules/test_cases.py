from pathlib import Path

import pytest

LINES = Path(__file__).with_name("cases.txt").read_text("utf-8").splitlines()


@pytest.mark.parametrize("line", [line for line in LINES if line and not line.startswith("#")])
def test_case(fix, line):
    profile, text, *expected = line.split(" | ")
    assert fix(text, profile) == (expected or [text])[0]


@pytest.mark.parametrize("text", ["I quit because of it's side effects", "it cleared on it's own", "it's main use"])
def test_a_possessive_with_an_apostrophe_is_never_made_a_verb(fix, text):
    assert fix(text) in (text, text.replace("it's", "its"))
