import re
from pathlib import Path

import pytest

from lexnorm_core import Normalizer, Options

LINES = Path(__file__).with_name("cases.txt").read_text("utf-8").splitlines()


@pytest.mark.parametrize("line", [line for line in LINES if line and not line.startswith("#")])
def test_case(fix, line):
    profile, text, *expected = line.split(" | ")
    assert fix(text, profile) == (expected or [text])[0]


@pytest.mark.parametrize("text", ["I quit because of it's side effects", "it cleared on it's own", "it's main use"])
def test_a_possessive_with_an_apostrophe_is_never_made_a_verb(fix, text):
    assert fix(text) in (text, text.replace("it's", "its"))


@pytest.mark.parametrize("profile", ["medical", "spelling", "social"])
def test_an_apostrophe_saved_as_a_control_character_reads_as_any_other(fix, profile):
    for line in LINES:
        if "'" in line and line.startswith(("medical", "spelling")):
            text = line.split(" | ")[1]
            inner_apostrophes_cut = re.sub(r"(?<=\w)'(?=\w)", "\x19", text)
            assert fix(inner_apostrophes_cut, profile) == fix(text, profile)


def test_edits_keep_their_offsets_around_such_an_apostrophe(normalizer_for):
    edits = normalizer_for("medical").normalize("Sam\x19s rash isn\x19t a hedache").edits
    assert [(edit.start, edit.end, edit.replacement) for edit in edits] == [
        (3, 4, "'"),
        (11, 16, "is not"),
        (19, 26, "headache"),
    ]


def test_the_users_own_short_form_in_capitals_is_no_shout_either():
    normalizer = Normalizer(Options(abbreviations={"mtx": "methotrexate"}))
    assert normalizer.normalize("MTX helps. I like MTX").normalized == "Methotrexate helps. I like methotrexate"
