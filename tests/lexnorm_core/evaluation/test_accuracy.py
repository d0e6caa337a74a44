"""The main figures may not fall. docs/accuracy.md has their current values."""

import json
import subprocess
import sys

import pytest

from benchmarks.accuracy import first_candidate_right
from lexnorm_core import Normalizer, Options
from lexnorm_core.evaluation.gold import parse_gold
from lexnorm_core.evaluation.scores import broken_in_10k_words, correction_score, judge_all
from lexnorm_core.evaluation.wnut import judge_tweets
from rebuild.data.datasets import Datasets

pytestmark = pytest.mark.long


@pytest.fixture(scope="module")
def sets(data):
    return Datasets(data)


def test_forum_posts(sets, normalizer_for):
    posts = parse_gold(sets.records("gold/forum.jsonl"))
    verdicts = judge_all(normalizer_for("spelling"), posts)
    non_word = correction_score(verdicts, real_words=False)
    assert non_word.f1 >= 0.91
    assert non_word.precision >= 0.97
    assert correction_score(verdicts, real_words=True).f1 >= 0.85
    assert broken_in_10k_words(posts, verdicts) <= 1


@pytest.mark.parametrize(("name", "floor"), [("gist", 0.67), ("nlm-questions", 0.68)])
def test_sets_labelled_by_people(sets, normalizer_for, name, floor):
    verdicts = judge_all(normalizer_for("social"), parse_gold(sets.records(f"gold/{name}.jsonl")))
    assert correction_score(verdicts, real_words=True).recall >= floor


def test_clinical_pairs(sets, normalizer_for):
    assert first_candidate_right(normalizer_for("spelling"), sets.pairs("clinical.tsv")) >= 0.88


def test_tweets(sets, normalizer_for):
    assert correction_score(list(judge_tweets(normalizer_for("social"), sets.tweets()[1])), real_words=True).f1 >= 0.80


def test_our_scores_are_those_of_the_reference_scorer(data, sets, tmp_path):
    """A weak method is used, so that every kind of verdict occurs."""
    normalizer = Normalizer(Options(profile="spelling", method="cspell"))
    records = sets.records("gold/forum.jsonl")
    with (tmp_path / "out.jsonl").open("w") as out:
        for record in records:
            result = normalizer.normalize(record["text"])
            edits = [
                {name: getattr(edit, name) for name in ("start", "end", "original", "replacement")}
                for edit in result.edits
            ]
            print(json.dumps({"id": record["id"], "normalized": result.normalized, "edits": edits}), file=out)
    command = [sys.executable, data.parent / "score.py", data / "gold/forum.jsonl", tmp_path / "out.jsonl"]
    theirs = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    verdicts = judge_all(normalizer, parse_gold(records))
    for view, real_words in (("non-word", False), ("all", True)):
        ours = correction_score(verdicts, real_words=real_words)
        assert theirs[view]["correction"] == pytest.approx(
            {"p": ours.precision, "r": ours.recall, "f1": ours.f1}, abs=6e-4
        )
