"""The labels, and the wall between the test communities and everything that learns."""

import pytest

from benchmarks import field, mentions, recall
from benchmarks.drugs import changed_names, prescription_names, unseen_names
from benchmarks.sheets import Place, record_answers, write_sheets
from benchmarks.trial import Trial
from rebuild.data.labels import read_labels
from rebuild.data.parts import part_of, source_of


@pytest.fixture(scope="module")
def sets(data):
    return Trial(data)


def test_answers_become_labels_with_none_of_the_text(tmp_path):
    text = "my swets, inr and\nhedache"
    places = [
        Place("p", None, text, 3, 8, "sweets"),
        Place("p", None, text, 10, 13, "in"),
        Place("p", None, text, 18, 25, "headache"),
    ]
    write_sheets(places, tmp_path / "sheets")
    answers = {"swets =>": "=sweats!", "inr =>": "n", "hedache =>": "y"}
    lines = (tmp_path / "sheets/01.txt").read_text().splitlines()
    given = [f"{line.split()[0]} {answer}\n" for line in lines for shown, answer in answers.items() if shown in line]
    (tmp_path / "sheets/01.answers").write_text("".join(given))
    record_answers(tmp_path / "sheets", tmp_path / "labels.tsv")
    found = [label[3:] for label in read_labels(tmp_path / "labels.tsv")["p"].values()]
    assert found == [("wrong", "sweats", True), ("right", "", False), ("wrong", "headache", False)]


def test_a_community_is_in_one_part_however_a_file_names_it():
    assert part_of("a", "r/ADHD") == part_of("b", "ADHD") == "test"


@pytest.mark.long
def test_each_file_of_labels_keeps_to_its_communities(sets):
    files = {name: [name] for name in ("test", "tuning", "background")}
    files |= dict.fromkeys(("rules", "sightings", "teacher"), ("tuning", "background"))
    for name, parts in (files | {"mentions": ["test"]}).items():
        assert read_labels(field.TEST_LABELS.with_name(f"{name}.tsv")).keys() <= {
            post.id for post in sets.posts(*parts)
        }
    assert field.sample(sets, "first").isdisjoint(field.sample(sets, "second"))


@pytest.mark.long
def test_precision_and_harm_in_the_test_communities(sets):
    edits = field.judged(sets, field.REPORTED, with_counts=False)
    corrections = field.corrections(edits)
    assert sum(one.label is None for one in corrections) < 0.02 * len(corrections), "label the new edits"
    for source, least in {"reddit": 0.95, "tweets": 0.92, "forums": 0.97, "reviews": 0.98}.items():
        of_source = [one for one in corrections if source_of(one.post.community) == source]
        assert field.precision(of_source) >= least, source
    assert field.precision([one for one in corrections if one.edit.kind == "real_word"]) >= 0.92
    assert field.harm_in_100k_words(edits, field.sample(sets, field.REPORTED))[0] <= 2


@pytest.mark.long
def test_misspellings_found_by_reading_are_fixed(sets):
    outcomes = recall.read_posts(sets, with_counts=False)
    for kind, least in {"drug": 0.755, "clinical": 0.77}.items():
        assert sum(outcomes[kind]) >= least * len(outcomes[kind]) > 0, kind


@pytest.mark.long
def test_the_counts_alone_teach_a_drug(sets):
    fixed, changed = recall.hidden_drugs(sets)
    assert sum(fixed) >= 0.74 * len(fixed) > 0
    assert sum(changed) <= 0.005 * len(changed)


@pytest.mark.long
def test_a_watch_list_finds_misspelled_drugs_and_little_else(sets):
    judged = mentions.judged_mentions(sets)
    sure = [one for one in judged if one.confidence >= 0.5]
    true, labelled = mentions.share_true(sure)
    misspellings = len(mentions.watched_misspellings(sets))
    assert true >= 0.96 * labelled > 0.9 * len(sure)
    assert mentions.count_found(sure) >= 0.93 * misspellings
    assert mentions.count_found(judged) >= 0.955 * misspellings


@pytest.mark.long
def test_real_names_of_drugs_are_left(sets):
    for names, most in ((prescription_names(), 4), (unseen_names(sets), 60)):
        assert len(names) > 2000
        assert len(changed_names(names, sets.options())) <= most
