"""The Mentions tab counts what the next run will find."""

import re

import pytest

from tests.worker.reports.review.browsing import current_row, download, edits_on, open_tab, press

POSTS = [
    {"id": 1, "community": "gout", "text": "on metformin", "created_at": "2026-01-01"},
    {"id": 2, "community": "gout", "text": "on glucophge", "created_at": "2026-01-02"},
    {"id": 3, "community": "band", "text": "on glucophge", "created_at": "2026-01-03"},
    {"id": 4, "community": "band", "text": "on glucophge again"},
    {"id": 5, "community": "gout", "text": "still on metformin"},
]


@pytest.fixture
def watch(write):
    return "--watch", write("watch.txt", "Metformin = Glucophage\nHumira\n")


def totals_on(page):
    return page.inner_text("#products").split()


def bars_on(page):
    titles = [bar.get_attribute("title") for bar in page.locator("#columns > div").all()]
    return [sum(map(int, re.findall(r"(\d+) [a-z]", title))) for title in titles]


def test_the_chart_and_the_totals_follow_a_rejection_for_one_community(open_report, watch, tmp_path):
    page = open_report(POSTS, *watch)
    open_tab(page, "Mentions")
    assert totals_on(page) == ["Metformin", "5", "3", "Humira", "0", "0"]
    assert bars_on(page) == [1, 1, 1]
    assert "5 mentions. The chart leaves out 2 with no date." in page.inner_text("#chart-note")
    page.select_option("#community", "band")
    press(page, "glucophge", "r")
    download(page, tmp_path / "decisions.json")
    next_report = open_report(POSTS, *watch, "--decisions", tmp_path / "decisions.json")
    open_tab(next_report, "Mentions")
    for shown in (page, next_report):
        assert totals_on(shown)[:3] == ["Metformin", "3", "1"]
        assert bars_on(shown) == [1, 1]
        assert "3 mentions. The chart leaves out 1 with no date." in shown.inner_text("#chart-note")

    next_report.select_option("#community", "band")
    next_report.click("#rows >> text=Take back")
    assert totals_on(next_report)[:3] == ["Metformin", "5", "3"]


def test_the_chart_of_rates_also_says_what_it_leaves_out(open_report):
    page = open_report(POSTS)
    open_tab(page, "Rates")
    assert "leaves out the posts that have no date: 2." in page.inner_text("#rates")


def test_products_are_listed_even_if_none_is_mentioned(open_report, watch):
    page = open_report([{"text": "all is well"}], *watch)
    assert totals_on(page) == ["Metformin", "0", "0", "Humira", "0", "0"]


def test_a_rejected_spelling_is_not_rewritten_and_the_two_rows_lead_to_each_other(open_report, cli, watch, tmp_path):
    page = open_report(POSTS, *watch)
    page.select_option("#community", "band")
    page.click("#rows >> text=“glucophge” is also a mention of Metformin")
    assert edits_on(page) == ["glucophge → Metformin"]
    page.keyboard.press("r")
    page.click("#rows >> text=It also has the edit glucophge → glucophage")
    assert "Rejected in band, as a mention of Metformin" in current_row(page).inner_text()

    saved = "--decisions", tmp_path / "decisions.json"
    download(page, saved[1])
    for options in ((), watch):
        posts = cli("normalize", tmp_path / "posts.jsonl", *saved, *options).posts
        assert [post["normalized"] for post in posts[1:3]] == ["on glucophage", "on glucophge"]
        next_report = open_report(POSTS, *saved, *options)
        next_report.select_option("#state", "reject")
        assert edits_on(next_report) == ["glucophge → glucophage"]


def test_a_false_spelling_is_rejected_and_a_suggestion_becomes_an_edit(open_report, cli, write, tmp_path):
    texts = ["on ozempic", "on ozempick", "my cat Ozempi", "week two #Wegovvy"]
    watch = "--watch", write("watch.txt", "Ozempic = Wegovy")
    page = open_report([{"text": text} for text in texts], *watch)
    open_tab(page, "Mentions")
    assert totals_on(page) == ["Ozempic", "4", "3"]
    page.locator("#rows tr", has_text="my cat").click(position={"x": 5, "y": 5})
    page.click("#rows >> text=Reject")
    assert totals_on(page) == ["Ozempic", "3", "2"]
    open_tab(page, "Suggestions")
    press(page, "wegovvy", "a")
    saved = tmp_path / "decisions.json"
    download(page, saved)
    *_, cat, tag = cli("normalize", tmp_path / "posts.jsonl", "--decisions", saved, *watch).posts
    assert cat["normalized"] == "my cat Ozempi"
    assert cat["mentions"] == []
    assert tag["normalized"] == "week two #Wegovy"
    assert tag["suggestions"] == []
