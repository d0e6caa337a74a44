"""The evidence is whole and the right one, and an action hits only what the reviewer sees."""

import re

import pytest
from playwright.sync_api import expect

from tests.worker.reports.review.browsing import POSTS, current_row, edits_on, open_tab, press

LONG = "and then it went on and on for a very long time, far past the end of any short excerpt of it"
MANY = [
    {
        "id": f"p-{day}",
        "community": f"c{day % 5}",
        "text": f"🤒 Day {day}. I take metforman {LONG} {day}. I didn’t mind.",
    }
    for day in range(100)
]


def test_every_use_can_be_read_as_a_whole_sentence(open_report):
    page = open_report(MANY)
    page.keyboard.press("o")
    for shown in range(20, 100, 20):
        expect(page.locator("#rows tr:first-child mark")).to_have_count(shown)
        page.click("#rows >> text=Show more")
    expect(page.locator("#rows tr:first-child p").last).to_have_text(f"I take metforman {LONG} 99. (post p-99, c4)")


def test_a_community_shows_only_its_own_sentences(open_report):
    page = open_report(MANY)
    for community in ("c0", "c4"):
        page.select_option("#community", community)
        expect(page.locator("#rows tr:last-child mark")).to_have_count(1)
        assert {text.split()[-1] for text in page.locator("#rows p .note").all_inner_texts()} == {f"{community})"}


def test_an_id_finds_its_whole_post_and_no_other(open_report):
    page = open_report([*MANY, {"id": "p-890", "text": "a hedache"}])
    press(page, "p-89")
    expect(page.locator("#post .whole")).to_have_text(
        f"🤒 Day 89. I take metformanmetformin {LONG} 89. I didn’tdid not mind."
    )
    assert edits_on(page) == ["metforman → metformin", "didn't → did not"]
    expect(page.locator("#rows p .note")).to_have_text([" (post p-89, c4)"] * 2)


def test_search_finds_curly_apostrophes_and_retyped_words(open_report):
    page = open_report(MANY)
    press(page, "DIDN’T", "e")
    page.keyboard.type("never did\n")
    press(page, "never")
    assert edits_on(page) == ["didn't → did not"]


def test_undo_shows_what_it_undid_and_can_be_redone(open_report):
    page = open_report(POSTS)
    press(page, "appt", "r")
    press(page, "nausia", "u")
    current = current_row(page)
    assert "appt" in current.inner_text()
    assert "Rejected" not in current.inner_text()
    assert page.inner_text("#status") == "Undid “Rejected”: appt → appointment"
    page.click("#redo")
    assert "Rejected" in current.inner_text()


def test_a_key_does_not_decide_on_a_row_that_is_off_the_screen(open_report):
    page = open_report(POSTS, viewport={"width": 1000, "height": 150})
    page.keyboard.press("r")
    assert page.inner_text("#decided-count") == "0"
    page.keyboard.press("r")
    assert page.inner_text("#decided-count") == "1"


def test_a_double_click_judges_once_and_the_samples_are_apart(open_report):
    page = open_report(POSTS)
    page.dblclick("#rows >> text=Accept")
    assert page.inner_text("#decided-count") == "1"
    page = open_report([{"text": "a hedache"}, {"text": "some nausia"}])
    page.click("text=Measure precision")
    page.dblclick("[data-verdict=right]")
    assert "1 right and 0 wrong" in page.inner_text("#basis")
    page.select_option("#population", "word_edits")
    page.keyboard.type("rruu")
    page.select_option("#population", "corrections")
    assert "1 right and 0 wrong" in page.inner_text("#basis")


def test_retyped_text_and_the_filters_focus_stay(open_report):
    page = open_report(POSTS)
    page.keyboard.type("evisit")
    page.locator("#rows td:first-child").nth(2).click()
    assert page.input_value("#rows input") == "visit"
    page.click("#rows >> text=Save")
    assert "Retyped: visit" in page.inner_text("#rows")
    page.focus("#community")
    for _ in range(2):
        page.keyboard.press("ArrowDown")
    assert page.input_value("#community") == "gout"


@pytest.mark.parametrize(("scheme", "is_dark"), [("light", False), ("dark", True)])
def test_a_phone_can_do_all_of_it(open_report, scheme, is_dark):
    page = open_report(MANY, viewport={"width": 390, "height": 844}, color_scheme=scheme, has_touch=True)
    assert page.locator("#rows tr").first.bounding_box()["height"] < 400
    red = page.evaluate("getComputedStyle(document.body).backgroundColor.match(/\\d+/)[0]")
    assert (int(red) < 60) == is_dark
    for label in ("Retype", "Cancel", "Reject"):
        page.locator("#rows").get_by_text(label, exact=True).click()
    page.click("#undo")
    assert "Undid" in page.inner_text("#status")
    for tab in page.locator("nav button").all():
        tab.click()
        assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_a_held_enter_key_judges_once(open_report):
    page = open_report(POSTS)
    page.click("text=Measure precision")
    page.focus("[data-verdict=right]")
    for _ in range(3):
        page.keyboard.down("Enter")
    assert "1 right and 0 wrong" in page.inner_text("#basis")


def test_a_shortened_word_ends_no_sentence(open_report):
    page = open_report([{"text": "Hello. I never take 2.5mg. of metforman e.g. at night. Bye."}])
    press(page, "metforman", "o")
    expect(page.locator("#rows")).to_contain_text("Show fewer")
    expect(page.locator("#rows")).to_contain_text(re.compile(r"I never take 2\.5mg\. of .*at night\."))
    expect(page.locator("#rows")).not_to_contain_text("Hello")


def test_the_chosen_community_holds_on_every_tab_and_in_the_totals(open_report, write):
    texts = {"gout": "on metforman", "sugar": "on metforman #Wegovvy"}
    posts = [{"community": name, "text": text} for name, text in texts.items()]
    page = open_report(posts, "--watch", write("watch.txt", "Metformin"))
    page.select_option("#community", "gout")
    page.click("nav >> text=Suggestions")
    page.click("nav >> text=Mentions")
    page.click("#rows >> text=Reject")
    assert page.input_value("#community") == "gout"
    assert page.inner_text("#products").split() == ["Metformin", "1", "1"]


def test_reading_a_post_keeps_the_filters_and_the_scope_of_the_decision(open_report, verdicts):
    page = open_report(POSTS)
    page.select_option("#community", "gout")
    page.select_option("#risk", "clinical")
    press(page, "nausia")
    page.click("#rows >> text=post")
    expect(page.locator("#opened-post .whole")).to_have_text("some nausianausea &amp;& my apptappointment")
    page.keyboard.press("a")
    page.keyboard.press("Escape")
    assert page.input_value("#risk") == "clinical"
    assert verdicts(page) == {}
    page.keyboard.press("r")
    assert verdicts(page) == {"nausia in gout": "reject"}


def test_a_right_to_left_post_reads_from_the_right(open_report):
    posts = [{"id": 1, "text": "שלום, I have a very bad hedache this morning"}, {"id": 2, "text": "some nausia"}]
    page = open_report(posts)
    direction = "(node) => getComputedStyle(node).direction"
    assert page.locator("#rows p", has_text="שלום").evaluate(direction) == "rtl"
    assert page.locator("#rows p", has_text="some").evaluate(direction) == "ltr"
    page.click("#rows >> text=post 1")
    assert page.locator("#opened-post .whole").evaluate(direction) == "rtl"


def test_an_empty_retype_gets_a_message(open_report, verdicts):
    page = open_report(POSTS)
    press(page, "appt", "e", "Backspace", "Enter")
    assert "Type what was meant" in current_row(page).inner_text()
    page.keyboard.type("visit\n")
    assert verdicts(page) == {"appt": "retype"}


def test_enter_on_a_button_keeps_the_focus(open_report):
    page = open_report(POSTS)
    focused = page.locator(":focus")
    page.focus("#rows >> text=Accept")
    for decided in (1, 2):
        page.keyboard.press("Enter")
        assert focused.inner_text() == "Accept"
        assert page.inner_text("#decided-count") == str(decided)
    page.focus("#rows >> text=Read every use")
    page.keyboard.press("Enter")
    assert focused.inner_text() == "Show fewer"
    page.keyboard.press("j")
    assert focused.inner_text() == "Read every use"
    open_tab(page, "Decisions")
    page.focus("#afresh")
    page.keyboard.press("Enter")
    page.keyboard.press("Tab")
    assert page.locator("#decisions :focus").count() == 1
