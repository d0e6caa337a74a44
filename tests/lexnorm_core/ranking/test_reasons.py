"""Each reason to leave a word is given for its own example."""

import re

import pytest

from lexnorm_core import Decision, Options
from lexnorm_core.counts.table import EVERYONE, Counts
from lexnorm_core.engine import Engine
from lexnorm_core.explanation import explain_text
from lexnorm_core.lexicon.cache import default_lexicon
from lexnorm_core.ranking.leaving import reasons
from lexnorm_core.ranking.leaving.referee import Referee
from lexnorm_core.ranking.method import Candidate, Knowledge, Ranking
from lexnorm_core.text.document import Document

REASONS = [one for one in vars(reasons).values() if isinstance(one, reasons.Reason)]
USERS_CHOICES = {
    "protected": {"protected": ["hedache"]},
    "rejected": {"decisions": [Decision("hedache", "headache", "reject")]},
    "switched_off": {"disable": ["split"]},
}


def explained(reason, text, start, counts):
    engine = Engine(Options(method=reason.example.method, **USERS_CHOICES.get(reason.name, {})), counts)
    return next(word["reason"] for word in explain_text(engine, text)["words"] if word["end"] > start)


def refereed(example, text, start, typed, counts):
    """As if a method had proposed the example's correction."""
    document, lexicon = Document(text), default_lexicon()
    kind = "real_word" if typed.lower() in lexicon.trusted or " " in typed else "spelling"
    candidates = [Candidate(example.meant, kind, example.confidence, {})]
    candidates += [Candidate(rival, kind, 1 - example.confidence, {}) for rival in example.runners_up]
    ranking = Ranking(document.position_at(start), document.position_at(start + len(typed) - 1), candidates)
    found = Referee(Knowledge(lexicon, counts), {"spelling": 0.8, "real_word": 0.85}).objection(document, ranking)
    return found and found.name


@pytest.mark.parametrize("reason", REASONS, ids=lambda reason: reason.name)
def test_a_reason_is_given_for_its_example(reason):
    example, counts = reason.example, Counts()
    counts.add(EVERYONE, dict(example.counted))
    before, typed, after = re.split(r"[\[\]]", example.text)
    if example.meant and example.method == "default" and reason.name not in USERS_CHOICES:
        assert refereed(example, before + typed + after, len(before), typed, counts) == reason.name
    else:
        assert explained(reason, before + typed + after, len(before), counts) == reason.name


def test_no_two_reasons_share_a_name():
    assert len({reason.name for reason in REASONS}) == len(REASONS) > 40
