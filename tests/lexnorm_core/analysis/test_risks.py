import pytest

from lexnorm_core import Edit
from lexnorm_core.analysis.risks import Risks
from lexnorm_core.lexicon.shipped import default_lexicon
from lexnorm_core.mentions.watch_list import watch_list

WATCH = ["Zorblax = Sonata", "Plan B", "Quellaven Extra Strength"]


@pytest.mark.parametrize(
    ("written", "replacement", "kind", "risks", "recovers"),
    [
        ("Metforman", "Metformin", "spelling", ["drug"], True),
        ("aspirinand", "aspirin and", "split", ["drug"], True),
        ("naproxen375mg", "naproxen 375mg", "split", ["drug"], True),
        ("20mgprednisone", "20mg prednisone", "split", ["drug"], True),
        ("#OzempicJourney", "Ozempic Journey", "hashtag", ["drug"], True),
        ("penicillan", "penicillin", "spelling", ["drug"], True),
        ("testosterne", "testosterone", "spelling", ["drug"], True),
        ("adreniline", "adrenaline", "spelling", ["drug"], True),
        ("marijuanna", "marijuana", "spelling", ["drug"], True),
        ("zorblaxx", "zorblax", "spelling", ["drug"], True),
        ("sonatta", "sonata", "spelling", ["drug"], True),
        ("planb", "plan b", "split", ["drug"], True),
        ("quelaven", "quellaven", "spelling", ["drug"], True),
        ("ozempic's", "ozempic is", "contraction", ["drug"], False),
        ("aspirin10 mg", "aspirin10mg", "merge", ["drug"], False),
        ("https://example.org/aspirin", "<url>", "mask", [], False),
        ("nausia", "nausea", "spelling", ["clinical"], False),
        ("nevr", "never", "spelling", ["negation"], False),
        ("didnt", "did not", "contraction", [], False),
        ("watter", "water", "spelling", [], False),
        ("diamons", "diamonds", "spelling", [], False),
        ("plann", "plan", "spelling", [], False),
        ("strenght", "strength", "spelling", [], False),
    ],
)
def test_what_an_edit_touches(written, replacement, kind, risks, recovers):
    edit = Edit(0, len(written), written, replacement, kind)
    judge = Risks(default_lexicon(), watch_list(WATCH))
    assert judge.of(edit) == risks
    assert judge.recovers_a_drug(edit) == recovers
