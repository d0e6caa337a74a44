"""A precision figure belongs to the sample and the set-up that it was measured on."""

from scipy.stats import binomtest

from tests.worker.reports.review.browsing import POSTS, download, open_tab, press

FIFTH_IS_WRONG = [{"id": day, "text": f"a {'hedache' if day % 5 else 'stomache'} on day {day}"} for day in range(20)]


def as_drawn(judgements):
    """A download lists them in the order of the browser's storage."""
    return sorted(judgements, key=lambda use: use["position"])


def test_a_judged_sample_gives_the_precision_and_its_interval(open_report, tmp_path):
    page = open_report([{"id": day, "text": f"a hedache on day {day}"} for day in range(100)], "--sample-size", 20)
    open_tab(page, "Measure precision")
    page.keyboard.type("a" * 17 + "rsrua")
    page.reload()
    open_tab(page, "Measure precision")
    low, high = binomtest(18, 19).proportion_ci(method="wilson")
    assert page.inner_text("#estimate") == f"Precision 94.7% (95% interval {low:.1%} to {high:.1%})"
    saved = download(page, tmp_path / "decisions.json")
    assert saved["precision"]["corrections"]["population"] == 100
    assert max(int(use["post"]) for use in saved["sample"]) > 50


def test_rejecting_the_wrong_edits_does_not_raise_the_figure(open_report, cli, tmp_path):
    page = open_report(FIFTH_IS_WRONG)
    press(page, "stomache", "r")
    open_tab(page, "Measure precision")
    for _ in FIFTH_IS_WRONG:
        page.keyboard.press("r" if "stomache" in page.inner_text("#card") else "a")
    first = download(page, tmp_path / "first.json")
    (measured,) = first["measurements"]
    assert measured["precision"] == 0.8
    assert measured["draw"]["produced_by"] == cli("normalize", input="x").posts[0]["produced_by"]

    open_report(FIFTH_IS_WRONG, "--decisions", tmp_path / "first.json", page=page)
    open_tab(page, "Measure precision")
    assert "%" not in page.inner_text("#estimate")
    assert "80.0%" in page.inner_text("#measurements")
    second = download(page, tmp_path / "second.json")
    assert second["precision"]["corrections"] == measured
    assert second["carried_over"] == ["corrections"]

    page.keyboard.type("aaa")
    third = download(page, tmp_path / "third.json")
    assert [(one["right"], one["wrong"], one["population"]) for one in third["measurements"]] == [
        (16, 4, 20),
        (3, 0, 16),
    ]
    assert third["carried_over"] == []
    # The edits that the rejections were fitted to must not simply be judged again.
    still_made = [use["post"] for use in as_drawn(first["sample"]) if use["verdict"] == "right"]
    assert [use["post"] for use in as_drawn(third["sample"][20:])] != still_made[:3]


def test_accepting_suggestions_loses_no_judgement(open_report, tmp_path):
    posts = [{"id": day, "text": f"a hedache on day {day} #Wegovvy"} for day in range(30)]
    page = open_report(posts)
    open_tab(page, "Measure precision")
    page.keyboard.type("a" * 9 + "r")
    open_tab(page, "Suggestions")
    page.keyboard.press("a")
    first = download(page, tmp_path / "first.json")
    second = download(open_report(posts, "--decisions", tmp_path / "first.json"), tmp_path / "second.json")
    assert second["measurements"] == first["measurements"]
    assert second["precision"]["corrections"]["right"] == 9


def test_the_same_set_up_goes_on_with_its_sample_and_another_seed_does_not(open_report):
    page = open_report(FIFTH_IS_WRONG)
    open_tab(page, "Measure precision")
    page.keyboard.type("aaaar")
    open_report(FIFTH_IS_WRONG, "--sample-size", 2, page=page)
    open_tab(page, "Measure precision")
    assert "4 right and 1 wrong" in page.inner_text("#basis")
    open_report(FIFTH_IS_WRONG, "--seed", 1, page=page)
    open_tab(page, "Measure precision")
    assert "right" not in page.inner_text("#basis")
    assert "4 of 5 right" in page.inner_text("#measurements")


def test_earlier_judgements_are_handed_on(open_report, tmp_path):
    page = open_report(POSTS)
    open_tab(page, "Measure precision")
    page.keyboard.type("ar")
    first = download(page, tmp_path / "first.json")
    next_week = open_report([{"text": "another hedache"}], "--decisions", tmp_path / "first.json")
    second = download(next_week, tmp_path / "second.json")
    assert len(first["sample"]) == 2
    assert second["sample"] == first["sample"]
    assert second["precision"] == first["precision"]
    assert first["carried_over"] == []
    assert second["carried_over"] == ["corrections"]
