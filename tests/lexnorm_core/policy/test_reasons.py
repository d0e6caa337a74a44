"""Each reason to leave a word has an example, for which the whole pipeline gives that reason."""

import re
from math import inf

import pytest

from lexnorm_core import Decision, Options
from lexnorm_core.counts.table import Counts
from lexnorm_core.pipeline.explanation import explain_text
from lexnorm_core.pipeline.pipeline import Pipeline
from lexnorm_core.pipeline.reading import Request
from lexnorm_core.policy import reasons
from lexnorm_core.policy.checks import CHECKS
from lexnorm_core.ranking import Reason
from tests.support.counts import tally

# The words in question are in square brackets.
EXAMPLES = {
    "protected": "a [hedache] again",
    "rejected": "a [hedache] again",
    "switched_off": "it hurt [alot]",
    "unsure": "it was [wlal] again",
    "foreign_post": "[tengo dolor de cabeza]",
    "foreign_stretch": "my mother says [mucho] dolor when it starts",
    "broken_word": "my [sto]-\nmach hurts",
    "over_budget": "It is late. [" + "The same again. " * 200 + "]",
    "not_prose": "the [qzv]-3 test",
    "noise": "well [bahahahahah] then",
    "acronym": "my [QZV] came back",
    "no_candidate": "it was [xqzzvk] again",
    "not_rare": "my [stomuch]",
    "nothing_similar": "it was [stqmxch]",
    "frequent_term": "on [sertralone]",
    "too_far": "a large patch of [keratonisis]",
    "dose": "take 10 [mgg] daily",
    "number_or_unit": "[to] days ago I fell",
    "formulation": "on [effexorxr] now",
    "drug_name": "I use [retin a] at night",
    "obscenity": "I feel like [siht] today",
    "two_terms": "a sore [mucus] membrane",
    "medical_term": "I have [gout] a new job",
    "word_to_drug": "my doctor prescribed [Allegro] antihistamine for allergies",
    "negation": "I [can not] walk far",
    "new_negation": "I feel [noting] at all",
    "negating_prefix": "it is [nonitchy]",
    "near_negation": "I [mant] sleep",
    "opposite": "my [hypetension] is bad",
    "near_opposite": "so [nhealthy] now",
    "name": "we asked [Anne xed] about it",
    "place_of_a_name": "Hi [Dannielle]",
    "brand": "I use [BetterHelp]",
    "rival_drug": "I take [prednisolne]",
    "rival_by_letters": "I take [predlisone]",
    "far_from_drug": "I have been taking [zotolf] for two weeks",
    "written_apart": "bad [hay fever] today",
    "rival_term": "I was told it is [hepatogenous] diabetes",
    "rival_learned": "on [dovarixatan]",
    "may_be_another": "they gave me [Oakiplaitin] today",
    "removes_term": "it was very [affective] for me",
}
OPTIONS = {
    "protected": {"protected": ["hedache"]},
    "rejected": {"decisions": [Decision("hedache", "headache", "reject")]},
    "switched_off": {"disable": ["split"]},
    **{name: {"method": "kilicoglu"} for name in ("word_to_drug", "place_of_a_name", "brand")},
    "name": {"method": "cspell"},
    "not_rare": {"method": "carvalho"},
    "nothing_similar": {"method": "carvalho"},
}
COUNTS = {
    "not_rare": {"stomuch": 500},
    "written_apart": {"hay fever": 20},
    "frequent_term": {"sertralone": 20},
    "rival_learned": {"dovarixaban": 200, "dovarixatin": 20},
}
MARGINS = {check.name for check in CHECKS if check.odds < inf}


def explained(name, **options):
    counts = Counts()
    (before, typed, after) = re.split(r"[\[\]]", EXAMPLES[name])
    counts.add(tally(COUNTS.get(name, {})))
    pipeline = Pipeline(Options(**OPTIONS.get(name, {}), **options), counts)
    words = explain_text(pipeline, Request(before + typed + after))["words"]
    return next(word for word in words if word["start"] >= len(before) and word["end"] >= len(before + typed))


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_reason_is_given_for_its_example(monkeypatch, name):
    if name == "over_budget":
        monkeypatch.setattr("lexnorm_core.pipeline.budget.MAX_WORK", 500)
    # A margin shows only where the confidence is just above the threshold.
    options = {"min_confidence": explained(name)["candidates"][0]["confidence"] - 1e-9} if name in MARGINS else {}
    assert explained(name, **options)["reason"] == name


def test_every_reason_has_its_own_name_and_an_example():
    named = [*CHECKS, *(one for one in vars(reasons).values() if isinstance(one, Reason))]
    assert sorted(one.name for one in named) == sorted(EXAMPLES)
