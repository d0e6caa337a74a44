"""Nobody's decision is overruled in silence."""

import json

import pytest

from tests.worker.reports.review.browsing import POSTS, decision, download, open_tab, press

ACCEPTED = decision("hedache", "headache", "accept")
REJECTED = decision("hedache", "headache", "reject")


def test_a_colleagues_decision_holds_and_the_conflict_is_shown(open_report, verdicts, decided):
    page = open_report(POSTS)
    press(page, "appt", "a")
    press(page, "thx", "r", "u")
    theirs = decided(decision("appt", "appointment", "retype", retyped="visit"), decision("thx", "thanks", "accept"))
    open_report(POSTS, *theirs, page=page)
    assert page.inner_text("#notices").count("Conflict") == 1
    assert verdicts(page) == {"appt": "retype", "thx": "accept"}
    page.click("text=Use this browser's")
    page.reload()
    assert verdicts(page)["appt"] == "accept"
    assert page.locator("#notices").is_hidden()


@pytest.mark.parametrize(
    ("community", "mine"), [("", {"hedache": "reject"}), ("gout", {"hedache": "accept", "hedache in gout": "reject"})]
)
def test_overruling_my_own_file_does_not_overrule_a_colleagues(
    open_report, verdicts, decided, tmp_path, community, mine
):
    page = open_report([{"text": "a hedache in week one"}])
    press(page, "hedache", "a")
    download(page, tmp_path / "week-1.json")
    my_file = "--decisions", tmp_path / "week-1.json"
    open_report(POSTS, *my_file, page=page)
    page.select_option("#community", community)
    press(page, "hedache", "r")
    open_report(POSTS, *my_file, page=page)
    assert page.locator("#notices").is_hidden()
    assert verdicts(page) == mine

    for files in (decided(ACCEPTED), (*decided(ACCEPTED), *my_file)):
        open_report(POSTS, *files, page=page)
        assert "The file says “Accepted”, which holds. This browser had “Rejected" in page.inner_text("#notices")
        assert verdicts(page) == {"hedache": "accept"}
    page.click("text=Keep the file's")
    assert page.locator("#notices").is_hidden()
    page.click("#undo")
    page.click("text=Use this browser's")
    assert verdicts(page) == mine


def test_changing_my_exception_does_not_overrule_a_colleagues_decision_for_all(open_report, verdicts, decided):
    mine = decided(ACCEPTED | {"community": "gout"}, name="mine.json")
    page = open_report(POSTS, *mine)
    page.select_option("#community", "gout")
    press(page, "hedache", "r")
    open_report(POSTS, *mine, *decided(ACCEPTED), page=page)
    assert "Conflict on hedache" in page.inner_text("#notices")
    assert verdicts(page) == {"hedache": "accept", "hedache in gout": "accept"}


def test_a_colleagues_exception_to_my_decision_is_shown(open_report, verdicts, decided):
    page = open_report(POSTS)
    press(page, "hedache", "r")
    open_report(POSTS, *decided(ACCEPTED | {"community": "gout"}), page=page)
    assert "The file says “Accepted in gout”, which holds there" in page.inner_text("#notices")
    page.click("text=Use this browser's")
    assert verdicts(page) == {"hedache": "reject"}
    page.click("#undo")
    page.click("text=Keep the file's")
    page.reload()
    assert page.locator("#notices").is_hidden()
    assert verdicts(page) == {"hedache": "reject", "hedache in gout": "accept"}


def test_my_own_download_brings_no_conflict(open_report, verdicts, tmp_path):
    page = open_report(POSTS)
    press(page, "hedache", "r")
    page.select_option("#community", "gout")
    press(page, "hedache", "a")
    download(page, tmp_path / "mine.json")
    open_report(POSTS, "--decisions", tmp_path / "mine.json", page=page)
    assert page.locator("#notices").is_hidden()
    assert verdicts(page) == {"hedache": "reject", "hedache in gout": "accept"}


def test_a_downloaded_decision_that_a_later_file_takes_back_stays_away(open_report, verdicts, write, tmp_path):
    page = open_report(POSTS)
    press(page, "hedache", "r")
    later = download(page, tmp_path / "mine.json") | {"decisions": []}
    open_report(POSTS, "--decisions", write("later.json", json.dumps(later)), page=page)
    assert verdicts(page) == {}
    assert "The file says “Taken back”" in page.inner_text("#notices")
    page.click("text=Use this browser's")
    assert verdicts(page) == {"hedache": "reject"}


def test_a_conflict_of_judgements_is_shown(open_report, cli, write, tmp_path):
    page = open_report(POSTS)
    open_tab(page, "Measure precision")
    page.keyboard.type("rr")
    judged = [use | {"verdict": "right"} for use in download(page, tmp_path / "mine.json")["sample"]]
    theirs = "--decisions", write("theirs.json", json.dumps({"format": 2, "decisions": [], "sample": judged}))
    open_report(POSTS, *theirs, page=page)
    assert "Conflict on 2 precision judgements" in page.inner_text("#notices")
    page.click("text=Use this browser's")
    assert download(page, tmp_path / "out.json")["precision"]["corrections"]["wrong"] == 2
    both = cli("normalize", *theirs, "--decisions", tmp_path / "mine.json", input="x")
    assert "disagree on 2 of their precision judgements" in both.stderr


@pytest.mark.parametrize("community", [None, "gout"])
def test_two_files_that_disagree_get_a_message(open_report, verdicts, decided, cli, community):
    first = decided(ACCEPTED, name="ann.json")
    second = decided(REJECTED | {"community": community}, name="bo.json")
    message = cli("normalize", *first, *second, input="x").stderr
    assert "disagree on 'hedache' -> 'headache': reject" in message
    assert f"in {second[1]}, which overrules accept in {first[1]}" in message

    page = open_report(POSTS, *first, *second)
    assert "The files disagree on hedache → headache" in page.inner_text("#notices")
    page.click("text=Use “Accepted”")
    page.reload()
    assert "disagree" not in page.inner_text("#notices")
    assert verdicts(page) == {"hedache": "accept"}


def test_files_that_agree_get_no_message(decided, cli):
    exception = REJECTED | {"community": "gout"}
    files = *decided(ACCEPTED, exception, name="ann.json"), *decided(ACCEPTED, exception, name="bo.json")
    assert "disagree" not in cli("normalize", *files, input="x").stderr
