"""No decision is lost or mixed with another feed's, and each can be taken back."""

from tests.worker.reports.review.browsing import POSTS, decision, download, edits_on, open_tab, press

RETYPED = decision("appt", "appointment", "retype", retyped="visit")
ELSEWHERE = decision("zzq", "sleep", "reject", community="elsewhere")


def test_feeds_of_one_name_keep_their_work_apart_and_one_can_start_afresh(open_report, verdicts):
    page = open_report(POSTS)
    press(page, "hedache", "r")
    assert verdicts(open_report([{"text": "another hedache"}], page=page)) == {}
    assert verdicts(open_report(POSTS, page=page)) == {"hedache": "reject"}
    open_tab(page, "Decisions")
    page.click("#afresh")
    assert verdicts(page) == {}
    page.click("text=Bring in")
    assert verdicts(page) == {"hedache": "reject"}
    page.click("text=Delete")
    page.click("text=Delete for good")
    assert page.inner_text("#other-work") == "None."


def test_any_decision_can_be_seen_and_taken_back(open_report, verdicts, decided):
    page = open_report(POSTS, *decided(ELSEWHERE))
    page.select_option("#community", "band")
    press(page, "hedache", "r")
    page.select_option("#community", "")
    assert "Rejected in band" in page.inner_text("#rows")
    page.click("text=Decisions (2)")
    page.locator("#decided tr", has_text="elsewhere").get_by_text("Take back").click()
    page.reload()
    assert verdicts(page) == {"hedache in band": "reject"}
    assert "lacks 1 decision" in page.inner_text("#notices")
    assert open_report([{"text": "all is well"}], *decided(ELSEWHERE)).locator("#decided tr").count() == 1


def test_all_that_was_set_aside_can_be_brought_back(open_report, verdicts, decided):
    page = open_report(POSTS, *decided(ELSEWHERE, RETYPED))
    press(page, "appt", "a")
    open_tab(page, "Decisions")
    page.locator("#decided tr", has_text="elsewhere").get_by_text("Take back").click()
    page.click("#afresh")
    assert verdicts(page) == {"zzq in elsewhere": "reject", "appt": "retype"}
    page.click("text=Bring in")
    assert verdicts(page) == {"appt": "accept"}


def test_a_row_says_rejected_exactly_when_its_edit_is_not_made(open_report, cli, tmp_path):
    posts = [{"text": f"it{mark}s a long day"} for mark in "'’‘´"]
    page = open_report(posts)
    rows = edits_on(page)
    assert len(rows) > 1
    saved = tmp_path / "decisions.json"
    for rejected in range(1, len(rows) + 1):
        page.keyboard.press("r")
        assert page.locator("#rows .reject").count() == rejected
        download(page, saved)
        (figures,) = cli("report", tmp_path / "posts.jsonl", "--decisions", saved, "--json").posts
        assert [f"{row['written']} → {row['replacement']}" for row in figures["edits"]] == rows[rejected:]


def test_the_rejected_filter_shows_what_the_file_rejects(open_report, verdicts, decided):
    posts = [*POSTS, {"text": "week two #Wegovvy"}]
    rejections = decision("Hedache", "Headache", "reject"), decision("wegovvy", "wegovy", "reject"), ELSEWHERE
    page = open_report(posts, *decided(*rejections))
    page.select_option("#state", "reject")
    assert edits_on(page) == ["hedache → headache"]
    assert page.inner_text("#rows .uses") == "3"
    assert "1 such decision on words that this feed lacks" in page.inner_text("#found")
    page.click("#rows >> text=post")
    assert page.inner_text("#opened-post .whole").count("headache") == 0
    page.click("#close-post")
    page.click("#rows >> text=Take back")
    assert "Hedache" not in verdicts(page)
    open_tab(page, "Suggestions")
    assert edits_on(page) == ["wegovvy → wegovy"]
