"""The values of features. Stored rankers find a feature by its name, so its meaning must not drift."""

from math import log, log1p

import numpy as np
import pytest

from lexnorm_core.counts.table import Counts
from lexnorm_core.counts.view import CountsView
from lexnorm_core.lexicon.shipped import default_lexicon
from lexnorm_core.methods.default.extractors import TASKS, Extractors
from lexnorm_core.ranking import Query
from lexnorm_core.resources import Resources
from lexnorm_core.tokens.doc import Doc
from tests.support.counts import tally


def extract(texts, counts=None, community=None):
    """Returns the features of each candidate in a batch, by its task, its post's number and its words."""
    lexicon = default_lexicon()
    found = {}
    extractors = Extractors(Resources(lexicon))
    queries = [Query(Doc(text), CountsView(counts or Counts(), lexicon, community)) for text in texts]
    for task, candidates in extractors.extract(*extractors.detect(queries)):
        assert candidates.features.dtype == np.float32
        for place, rows in candidates.rows_by_place():
            for words, row in zip(candidates.words[rows], candidates.features[rows].tolist(), strict=True):
                found[task, place.post, words] = dict(zip(TASKS[task], row, strict=True))
    return found


@pytest.mark.parametrize(
    ("text", "task", "meant", "expected"),
    [
        (
            "I have a bad hedache today",
            "nonword",
            "headache",
            {"length": 7, "distance": 1, "relative_distance": 1 / 7, "same_sound": 1, "vowels_only": 1}
            | {"shared_start": 2, "length_change": 1, "english": 1, "drug": 0, "split": 0, "post_length": log(6)},
        ),
        (
            "so i take 50 Metformmin, and @jo takes metformin",
            "nonword",
            "metformin",
            {"drug": 1, "doubling_only": 1, "title_inside": 1, "after_number": 1, "in_post": 1, "chatter": 1}
            | {"lower_case_i": 1, "before_number": 0, "repeated": 0},
        ),
        ("I have nuropathy now", "nonword", "neuropathy", {"same_outline": 1, "outline_distance": 0}),
        ("I have neurpathy now", "nonword", "neuropathy", {"same_outline": 0, "outline_distance": 1}),
        ("I take metoprol", "nonword", "metoprolol", {"listed_by_ear": 1, "nearer_by_ear": 2}),
        ("I take metoprolool", "nonword", "metoprolol", {"listed_by_ear": 0, "nearer_by_ear": 0}),
        ("my kidneyProblems", "nonword", "kidney problems", {"split": 1, "split_at_capital": 1, "shorter_part": 6}),
        ("nausia", "nonword", "nausea", {"alone": 1, "cut_off": 1, "place_drug": 0, "known_misspelling": 1}),
        (
            "it has no side affects.",
            "real_word",
            "effects",
            {"often_confused": 1, "same_first": 0, "length": 7, "left_edge": 0, "right_edge": 1, "typed_english": 1},
        ),
        ("a bad head Ache", "merge", "headache", {"first_length": 4, "second_capital": 1, "first_english": 1}),
    ],
)
def test_the_features_of_the_spelling_and_the_place(text, task, meant, expected):
    features = extract([text])[task, 0, meant]
    assert {name: features[name] for name in expected} == pytest.approx(expected)


def test_the_language_models_favour_the_word_that_fits():
    found = extract(["I have a sore throt and a cough", "the throt of a lawsuit", "I was put on zolofft last year"])
    for name in ("fit_left", "context_fit"):
        assert found["nonword", 0, "throat"][name] > found["nonword", 1, "throat"][name] + 2
    assert found["nonword", 0, "throat"]["context_lead"] > found["nonword", 1, "throat"]["context_lead"] + 2
    assert found["nonword", 2, "zoloft"]["place_drug"] > found["nonword", 0, "throat"]["place_drug"] + 2


def test_the_features_of_the_counts():
    counts = Counts()
    counts.add(tally({"brexolitinib": 30, "brexolitinab": 2}, "trial"))
    counts.add(tally({"brexolitinib": 10, "brexolitinab": 1}, "other"))
    features = extract(["on brexolitinab now"], counts, "trial")["nonword", 0, "brexolitinib"]
    expected = {"typed_live": log1p(3), "typed_here": log1p(2), "meant_live": log1p(40), "counted_here": log1p(0.032)}
    assert {name: features[name] for name in expected} == pytest.approx(expected)
    # The writer's own community counts double.
    assert features["posts_ratio"] == pytest.approx(log(70 / 5.5), abs=0.05)


def test_a_post_has_the_same_features_in_a_batch_as_alone():
    texts = ["a bad hedache and nausia", "no side affects", "with out my head ache", "alot of pian"]
    together = extract(texts)
    assert {task for task, _, _ in together} == set(TASKS)
    for number, text in enumerate(texts):
        alone = {(task, number, words): row for (task, _, words), row in extract([text]).items()}
        assert alone == {key: row for key, row in together.items() if key[1] == number}
