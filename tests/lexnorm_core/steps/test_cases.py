from pathlib import Path

import pytest

LINES = Path(__file__).with_name("cases.txt").read_text("utf-8").splitlines()


@pytest.mark.parametrize("line", [line for line in LINES if line and not line.startswith("#")])
def test_case(fix, line):
    profile, text, *expected = line.split(" | ")
    assert fix(text, profile) == (expected or [text])[0]
