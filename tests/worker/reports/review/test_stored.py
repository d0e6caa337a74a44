"""Every version of the decisions file, and of the work in the browser, opens whole."""

import json

import pytest

from tests.worker.reports.review.browsing import STORED, decision, download, open_tab, verdicts_in

# The stored work is on these posts, with this watch list and with a file of these decisions.
POSTS = [
    {"id": 1, "community": "gout", "text": "a bad hedache, thx"},
    {"id": 2, "community": "band", "text": "it‘s my appt for the nausia"},
    {"id": 3, "community": "gout", "text": "I take metforman and Wegovvy"},
]
WATCH = "Ozempic = Wegovy\nHumira\n"
GIVEN = [decision("Thx", "Thanks", "accept"), decision("nausia", "nausea", "accept")]
# The reviewer also took back the decision on "thx", and judged two edits right and one wrong.
VERDICTS = {"nausia": "reject", "appt": "retype", "it‘s": "reject", "hedache in gout": "reject", "wegovvy": "reject"}


@pytest.fixture
def watch(write):
    return "--watch", write("watch.txt", WATCH)


def restore(page, name):
    stored = json.loads((STORED / name).read_text())
    page.evaluate("(items) => Object.assign(localStorage, items)", stored)
    page.reload()


def counts_in(saved):
    return [(one["right"], one["wrong"]) for one in saved["measurements"]]


def test_the_first_file_still_opens(cli):
    assert cli("normalize", input="a bad head ache").posts[0]["edits"]
    assert cli("normalize", "--decisions", STORED / "decisions-1.json", input="a bad head ache").posts[0]["edits"] == []


@pytest.mark.parametrize("name", ["decisions-1-measured.json", "decisions-2.json"])
def test_a_file_opens_with_its_judgements_and_its_figure(open_report, cli, watch, tmp_path, name):
    page = open_report(POSTS[:2], *watch, "--decisions", STORED / name)
    open_tab(page, "Measure precision")
    assert "2 of 3 right" in page.inner_text("#measurements")
    saved = download(page, tmp_path / "out.json")
    assert saved["format"] == 2
    assert verdicts_in(saved) == VERDICTS
    assert saved["sample"] == json.loads((STORED / name).read_text())["sample"]
    assert counts_in(saved) == [(2, 1)]
    text = "it‘s my appt for the nausia. I take Wegovvy"
    (post,) = cli("normalize", *watch, "--decisions", STORED / name, input=text).posts
    assert post["normalized"] == "it‘s my visit for the nausia. I take Wegovvy"


def test_work_of_version_1_can_be_brought_in(open_report, verdicts, tmp_path):
    page = open_report(POSTS)
    restore(page, "review-work-1.json")
    assert verdicts(page) == {}
    page.click("#notices >> text=See the decisions")
    page.click("text=Bring in")
    saved = download(page, tmp_path / "out.json")
    assert verdicts_in(saved) == {"appt": "retype", "hedache in gout": "reject"}
    assert counts_in(saved) == [(1, 0)]


@pytest.mark.parametrize("name", ["review-work-2.json", "review-work-3.json"])
def test_later_work_goes_on_where_it_stopped(open_report, verdicts, decided, watch, tmp_path, name):
    page = open_report(POSTS, *watch, *decided(*GIVEN))
    restore(page, name)
    assert "differ on 2 decisions" in page.inner_text("#notices")
    assert verdicts(page) == VERDICTS | {"nausia": "accept", "Thx": "accept"}
    page.click("text=Use this browser's for all")
    page.reload()
    assert "Rejected" in page.locator("#rows tr", has_text="it‘s → it is").inner_text()
    saved = download(page, tmp_path / "out.json")
    assert verdicts_in(saved) == VERDICTS
    assert len(saved["sample"]) == 3
    assert counts_in(saved) == [(2, 1)]


def test_work_of_version_2_that_is_also_in_the_file_counts_once(open_report, watch, tmp_path):
    page = open_report(POSTS, *watch, "--decisions", STORED / "decisions-1-measured.json")
    restore(page, "review-work-2.json")
    assert page.locator("#notices").is_hidden()
    saved = download(page, tmp_path / "out.json")
    assert verdicts_in(saved) == VERDICTS
    assert counts_in(saved) == [(2, 1)]


def test_work_of_version_2_on_another_feed_can_be_downloaded(open_report):
    page = open_report(POSTS[:1])
    restore(page, "review-work-2.json")
    open_tab(page, "Decisions")
    with page.expect_download() as started:
        page.click("#other-work >> text=Download")
    saved = json.loads(started.value.path().read_text())
    assert verdicts_in(saved) == VERDICTS
    assert counts_in(saved) == [(2, 1)]
