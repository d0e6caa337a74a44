import pytest

from lexnorm_core import Edit
from lexnorm_core.analysis.risks import recovers_a_drug, risks_of
from lexnorm_core.lexicon.shipped import default_lexicon


@pytest.mark.parametrize(
    ("written", "replacement", "risks"),
    [
        ("Metforman", "Metformin", ["drug"]),
        ("aspirinand", "aspirin and", ["drug"]),
        ("nausia", "nausea", ["clinical"]),
        ("nevr", "never", ["negation"]),
        ("didnt", "did not", []),
        ("watter", "water", []),
    ],
)
def test_what_an_edit_touches(written, replacement, risks):
    edit = Edit(0, len(written), written, replacement, "spelling")
    assert risks_of(edit, default_lexicon()) == risks
    assert recovers_a_drug(edit, default_lexicon()) == ("drug" in risks)
