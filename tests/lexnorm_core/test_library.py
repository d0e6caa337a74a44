"""What a program needs around `normalize`: other processes, tables, and offsets."""

import os
import pickle
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from datetime import UTC, datetime
from multiprocessing import get_context

import numpy as np
import pandas as pd
import pytest

from lexnorm_core import Decision, LexnormError, LimitError, Normalizer, Options, RollingCounts, Window, normalize


def teach(counts, days):
    for day in days:
        counts.add(f"day {day} on brexolitinib", "gist")


def test_a_normalizer_works_in_another_process():
    counts = RollingCounts()
    teach(counts, range(12))
    normalizer = Normalizer(Options(profile="spelling"), counts)
    normalizer.protect(["hedache"])
    assert len(pickle.dumps(normalizer)) < 20_000
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        (result,) = pool.map(normalizer.normalize, ["a hedache on brexolitinab, I didnt sleep"])
    assert result.normalized == "a hedache on brexolitinib, I didn't sleep"


def test_counts_and_their_normalizer_stay_together_through_a_pickle():
    counts = RollingCounts()
    teach(counts, range(2))
    counts, normalizer = pickle.loads(pickle.dumps((counts, Normalizer(counts=counts))))
    teach(counts, range(12))
    assert counts.posts("brexolitinib") == 12
    assert normalizer.normalize("on brexolitinab").normalized == "on brexolitinib"


def test_many_texts_take_one_community_or_one_each():
    decisions = [Decision("hedache", "headache", "reject", community="band")]
    normalizer = Normalizer(Options(decisions=decisions))
    texts = ["a hedache"] * 2
    assert [bool(one.edits) for one in normalizer.normalize_many(iter(texts), ["band", float("nan")])] == [False, True]
    assert [bool(one.edits) for one in normalizer.normalize_many(texts, "band")] == [False, False]
    with pytest.raises(LexnormError, match="2 texts and 1 communities"):
        normalizer.normalize_many(texts, ["band"])


def test_a_taggers_span_leads_back_to_what_was_written(normalizer_for):
    result = normalizer_for("medical").normalize("I didnt get a **head ache** from metforman")
    assert result.normalized == "I did not get a headache from metformin"
    found = {}
    for word in ("not", "get", "headache", "from metformin"):
        start = result.normalized.index(word)
        found[word] = result.text[slice(*result.to_original(start, start + len(word)))]
    assert found == {"not": "didnt", "get": "get", "headache": "head ache", "from metformin": "from metforman"}
    with pytest.raises(LexnormError, match="not inside"):
        result.to_original(0, 99)


@pytest.mark.parametrize("time", [datetime(2021, 1, 7, tzinfo=UTC), datetime(2021, 1, 7), "2021-01-07T01:00+01:00"])
def test_a_time_may_be_a_datetime_or_a_string(time):
    counts = RollingCounts(Window(bucket_seconds=1))
    counts.add("some words", created_at=time)
    assert [bucket for bucket, _ in counts.tallies()] == [1609977600]


def test_a_text_past_a_limit_is_named_among_many(normalizer_for):
    with pytest.raises(LimitError, match=r"text 2, .* 500,001 characters"):
        normalizer_for("medical").normalize_many(["fine", "fine", "a" * 500_001, "fine"])


@pytest.mark.parametrize("make", [iter, lambda words: dict.fromkeys(words).keys(), np.array])
def test_protected_words_may_come_in_any_iterable(make):
    normalizer = pickle.loads(pickle.dumps(Normalizer(Options(protected=make(["hedache"])))))
    assert normalizer.normalize("a hedache and nausia").normalized == "a hedache and nausea"


def test_a_missing_language_or_list_of_links_is_none(normalizer_for):
    result = normalizer_for("medical").normalize("a hedache", language=float("nan"), links=float("nan"))
    assert result.normalized == "a headache"


def test_one_call_returns_the_text():
    assert normalize("a bad hedache") == "a bad headache"
    assert normalize(None) is None


def test_a_column_with_missing_values_goes_on_to_parquet(tmp_path):
    column = pd.Series(["a hedache on humera", None, np.nan, pd.NA])
    results = Normalizer(Options(watch=["Humira"])).normalize_many(column)
    pd.DataFrame(result.as_dict() for result in results).to_parquet(tmp_path / "clean.parquet")
    table = pd.read_parquet(tmp_path / "clean.parquet")
    assert table["text"].tolist() == ["a hedache on humera", "", "", ""]
    assert table["edits"][0][0]["replacement"] == "headache"
    assert table["mentions"][0][0]["term"] == "Humira"
    assert column.map(normalize).isna().tolist() == [False, True, True, True]


def test_a_missing_cell_is_named(normalizer_for):
    normalizer = normalizer_for("medical")
    with pytest.raises(LexnormError, match=r"the text is missing \(nan\)"):
        normalizer.normalize(float("nan"))
    with pytest.raises(LexnormError, match=r"text 1, .* int"):
        normalizer.normalize_many(["fine", 7])
    with pytest.raises(LexnormError, match="created_at is missing"):
        RollingCounts().add("fine", created_at=float("nan"))
    with pytest.raises(LexnormError, match="ISO 8601"):
        RollingCounts().add("fine", created_at="last week")


def test_a_decision_holds_for_its_own_pair_and_community():
    decisions = [
        Decision("then", "than", "reject"),
        Decision("then", "than", "accept", community="strict"),
        Decision("dosent", "does not", "retype", "doesn't"),
    ]
    normalizer = Normalizer(Options(decisions=decisions))
    text = "Dosent help, it is worse then before, a hedache"
    assert normalizer.normalize(text).normalized == "Doesn't help, it is worse then before, a headache"
    assert normalizer.normalize(text, "strict").normalized == "Doesn't help, it is worse than before, a headache"


def test_rejecting_one_replacement_leaves_the_word_its_others():
    normalizer = Normalizer(Options(decisions=[Decision("dx", "diagnosed", "reject")]))
    assert (
        normalizer.normalize("I was dx in May, my dx was late").normalized == "I was dx in May, my diagnosis was late"
    )


def test_no_home_folder_is_needed():
    script = """
import pwd, lexnorm_core
def unknown(_): raise KeyError
pwd.getpwuid = unknown
print(lexnorm_core.Normalizer().normalize("a hedache").normalized)
"""
    environment = {name: value for name, value in os.environ.items() if name not in ("HOME", "XDG_CACHE_HOME")}
    finished = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True)
    assert (finished.stdout, finished.stderr) == ("a headache\n", "")


def test_values_from_a_table_are_taken_or_named():
    counts = RollingCounts()
    counts.add("zorblax", created_at=np.datetime64("2026-01-05T10:00:00.000000000"))
    assert counts.posts("zorblax") == 1
    with pytest.raises(LexnormError, match="drug_names must hold strings, and holds nan"):
        Options(drug_names=["zorblax", np.nan])


def test_threads_may_call_normalize_at_once():
    texts = [f"a hedache and nausia on day {day}" for day in range(200)]
    with ThreadPoolExecutor(4) as threads:
        corrected = list(threads.map(normalize, texts))
    assert corrected == [f"a headache and nausea on day {day}" for day in range(200)]
