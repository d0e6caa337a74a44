"""No decision is lost or mixed with another feed's, and each can be taken back."""

import json

import pytest

from tests.worker.reports.review.browsing import POSTS, download, press

RETYPED = {"written": "appt", "replacement": "appointment", "verdict": "retype", "retyped": "visit"}
REJECTED = {"written": "zzq", "replacement": "sleep", "verdict": "reject", "community": "elsewhere"}


@pytest.fixture
def verdicts(tmp_path):
    return lambda page: {one["written"]: one["verdict"] for one in download(page, tmp_path / "out.json")["decisions"]}


@pytest.fixture
def decided(write):
    return lambda *decisions: ("--decisions", write("theirs.json", json.dumps({"format": 1, "decisions": decisions})))


def test_a_colleagues_decision_holds_and_the_conflict_is_shown(open_report, verdicts, decided):
    page = open_report(POSTS)
    press(page, "appt", "a")
    press(page, "thx", "r", "u")
    open_report(POSTS, *decided(RETYPED, {"written": "thx", "replacement": "thanks", "verdict": "accept"}), page=page)
    assert page.inner_text("#notices").count("Conflict") == 1
    assert verdicts(page) == {"appt": "retype", "thx": "accept"}
    page.click("text=Use this browser's")
    page.reload()
    assert (verdicts(page)["appt"], page.locator("#notices").is_hidden()) == ("accept", True)


def test_feeds_of_one_name_keep_their_work_apart_and_one_can_start_afresh(open_report, verdicts):
    page = open_report(POSTS)
    press(page, "hedache", "r")
    assert verdicts(open_report([{"text": "another hedache"}], page=page)) == {}
    assert verdicts(open_report(POSTS, page=page)) == {"hedache": "reject"}
    page.click("nav >> text=Decisions")
    page.click("#afresh")
    assert verdicts(page) == {}
    page.click("text=Bring in")
    assert verdicts(page) == {"hedache": "reject"}
    page.click("text=Delete")
    page.click("text=Delete for good")
    assert page.inner_text("#other-work") == "None."


def test_work_of_version_1_can_be_recovered(open_report, verdicts, tmp_path):
    page = open_report(POSTS)
    use = page.evaluate("data.samples.corrections.uses[0]")
    stored = {
        ("decisions", json.dumps(["appt", "appointment", None])): RETYPED,
        ("decisions", json.dumps(["thx", "thanks", None])): None,
        ("judgements", "a use"): use | {"verdict": "right"},
    }
    for key, value in stored.items():
        page.evaluate(
            "(item) => localStorage.setItem(...item)", [f'lexnorm "posts.jsonl" {json.dumps(key)}', json.dumps(value)]
        )
    page.reload()
    assert verdicts(page) == {}
    page.click("#notices >> text=See the decisions")
    page.click("text=Bring in")
    assert verdicts(page) == {"appt": "retype"}
    assert download(page, tmp_path / "out.json")["precision"]["corrections"]["right"] == 1


def test_earlier_judgements_are_handed_on(open_report, tmp_path):
    page = open_report(POSTS)
    page.click("text=Measure precision")
    page.keyboard.type("ar")
    first = download(page, tmp_path / "first.json")
    second = download(
        open_report([{"text": "another hedache"}], "--decisions", tmp_path / "first.json"), tmp_path / "b"
    )
    assert (len(first["sample"]), second["sample"], second["precision"]) == (2, first["sample"], first["precision"])
    assert (first["carried_over"], second["carried_over"]) == ([], ["corrections"])


def test_any_decision_can_be_seen_and_taken_back(open_report, verdicts, decided):
    page = open_report(POSTS, *decided(REJECTED))
    page.select_option("#community", "band")
    press(page, "hedache", "r")
    page.select_option("#community", "")
    assert "Rejected in band" in page.inner_text("#rows")
    page.click("text=Decisions (2)")
    page.locator("#decided tr", has_text="elsewhere").get_by_text("Take back").click()
    page.reload()
    assert (verdicts(page), "lacks 1 decision" in page.inner_text("#notices")) == ({"hedache": "reject"}, True)
    assert open_report([{"text": "all is well"}], *decided(REJECTED)).locator("#decided tr").count() == 1


def test_a_downloaded_decision_that_a_later_file_takes_back_stays_away(open_report, verdicts, write, tmp_path):
    page = open_report(POSTS)
    press(page, "hedache", "r")
    later = download(page, tmp_path / "mine.json") | {"decisions": []}
    open_report(POSTS, "--decisions", write("later.json", json.dumps(later)), page=page)
    assert (verdicts(page), "The file says “Taken back”" in page.inner_text("#notices")) == ({}, True)
    page.click("text=Use this browser's")
    assert verdicts(page) == {"hedache": "reject"}


def test_a_conflict_of_judgements_is_shown(open_report, write, tmp_path):
    page = open_report(POSTS)
    page.click("text=Measure precision")
    page.keyboard.type("rr")
    theirs = [use | {"verdict": "right"} for use in download(page, tmp_path / "mine.json")["sample"]]
    saved = write("theirs.json", json.dumps({"format": 1, "decisions": [], "sample": theirs}))
    open_report(POSTS, "--decisions", saved, page=page)
    assert "Conflict on 2 precision judgements" in page.inner_text("#notices")
    page.click("text=Use this browser's")
    assert download(page, tmp_path / "out.json")["precision"]["corrections"]["wrong"] == 2


def test_judgements_still_count_after_a_rejection(open_report, tmp_path):
    posts = [{"id": day, "text": f"a {'hedache' if day % 9 else 'stomache'} on day {day}"} for day in range(100)]
    page = open_report(posts)
    press(page, "stomache", "r")
    page.click("text=Measure precision")
    page.keyboard.type("a" * 30)
    judged = [use["written"] for use in download(page, tmp_path / "first.json")["sample"]]
    again = download(open_report(posts, "--decisions", tmp_path / "first.json"), tmp_path / "second.json")
    assert [again["precision"]["corrections"][name] for name in ("right", "population")] == [
        judged.count("hedache"),
        88,
    ]


def test_all_that_was_set_aside_can_be_brought_back(open_report, verdicts, decided):
    page = open_report(POSTS, *decided(REJECTED, RETYPED))
    press(page, "appt", "a")
    page.click("nav >> text=Decisions")
    page.locator("#decided tr", has_text="elsewhere").get_by_text("Take back").click()
    page.click("#afresh")
    assert verdicts(page) == {"zzq": "reject", "appt": "retype"}
    page.click("text=Bring in")
    assert verdicts(page) == {"appt": "accept"}
