"""From a report, through a reviewer's keys in real Chromium, to the next run."""

import json
import shutil

import pytest
from playwright.sync_api import sync_playwright
from scipy.stats import binomtest

HOSTILE = "</script><script>document.title='run'</script><img src=x onerror=\"document.title='run'\">"
TEXTS = {
    "band": ["it is worse then before", "the album is called a hedache"],
    "gout": ["I take metforman daily", "a bad hedache, thx", "some nausia &amp; my appt", f"{HOSTILE} a hedache"],
}
POSTS = [
    {"id": 2**60 + at, "community": community, "text": text}
    for community, texts in TEXTS.items()
    for at, text in enumerate(texts)
]


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium")):
        pytest.skip("chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def open_report(browser, cli, write, tmp_path):
    """Each page is in a browser profile of its own. It must raise nothing, and fetch nothing."""
    problems = []

    def open_page(posts, *options):
        assert cli("report", write("posts.jsonl", posts), "--output", tmp_path / "report.html", *options).exit_code == 0
        page = browser.new_page()
        page.on("pageerror", problems.append)
        page.on("console", lambda message: problems.append(message.text))
        page.on("request", lambda request: "report.html" in request.url or problems.append(request.url))
        page.goto((tmp_path / "report.html").as_uri())
        return page

    yield open_page
    assert problems == []


def edits_on(page):
    return page.locator("#rows td:first-child").all_inner_texts()


def press(page, search, *keys):
    page.keyboard.press("/")
    page.keyboard.type(search)
    for key in ("Enter", *keys):
        page.keyboard.press(key)


def download(page, path):
    with page.expect_download() as started:
        page.click("#download")
    started.value.save_as(path)
    return json.loads(path.read_text())


def test_every_kind_of_edit_is_listed_riskiest_first_and_can_be_found(open_report):
    page = open_report(POSTS)
    edits = edits_on(page)
    assert set(edits[:3]) == {"metforman → metformin", "hedache → headache", "nausia → nausea"}
    assert {"thx → thanks", "appt → appointment", "then → than"} <= set(edits[3:-1])
    assert edits[-1] == "&amp; → &"
    page.select_option("#risk", "drug")
    assert edits_on(page) == ["metforman → metformin"]
    page.select_option("#risk", "")
    press(page, str(2**60 + 2))
    assert edits_on(page) == ["nausia → nausea", "appt → appointment", "&amp; → &"]


def test_post_text_stays_text(open_report):
    page = open_report([{"id": HOSTILE, "community": HOSTILE, "text": f"a hedache \u202e{HOSTILE}"}])
    assert "\\u202e</script><script>" in page.inner_text("#rows")
    assert (page.title(), page.locator("img").count()) == ("Lexnorm report: posts.jsonl", 0)


def test_the_headline_agrees_with_the_bars_and_no_panel_is_empty(open_report):
    page = open_report([{"text": post["text"]} for post in POSTS])
    assert page.locator("#community").is_hidden()
    page.click("text=Rates")
    assert page.locator("#rates h2").count() == 1
    for total, rows in (("edits", "#kinds tr"), ("corrections", "#kinds tr:has(.marked)")):
        bars = page.locator(f"{rows} .number").all_inner_texts()
        assert int(page.inner_text(f"#total-{total}")) == sum(map(int, bars)) > 0
    assert open_report([{"text": "all is well"}]).locator("section, nav").count() == 0


def test_decisions_survive_a_reload_and_steer_the_next_run(open_report, cli, tmp_path):
    page, saved = open_report(POSTS), tmp_path / "decisions.json"
    press(page, "then", "r")
    press(page, "metforman", "r", "u", "a")
    press(page, "appt", "e")
    page.keyboard.type("visit\n")
    page.select_option("#community", "band")
    press(page, "hedache", "r")
    page.reload()
    assert len(download(page, saved)["decisions"]) == 4
    posts = cli("normalize", tmp_path / "posts.jsonl", "--decisions", saved).posts
    assert [post["normalized"] for post in posts[:5]] == [
        "it is worse then before",
        "the album is called a hedache",
        "I take metformin daily",
        "a bad headache, thanks",
        "some nausea & my visit",
    ]
    assert "posts. Use it" in cli("train", "--decisions", saved, "--output", tmp_path / "ranker.npz").stderr
    # The next report no longer shows what was rejected, and still hands it on.
    page = open_report(POSTS, "--decisions", saved)
    assert "then → than" not in edits_on(page)
    assert "Retyped: visit" in page.locator("#rows tr", has_text="appt → appointment").inner_text()
    assert len(download(page, tmp_path / "again.json")["decisions"]) == 4


def test_a_judged_sample_gives_the_precision_and_its_interval(open_report, tmp_path):
    page = open_report([{"id": day, "text": f"a hedache on day {day}"} for day in range(100)], "--sample-size", 20)
    page.click("text=Measure precision")
    for key in "a" * 17 + "rsrua":
        page.keyboard.press(key)
    page.reload()
    page.click("text=Measure precision")
    low, high = binomtest(18, 19).proportion_ci(method="wilson")
    assert page.inner_text("#estimate") == f"Precision 94.7% (95% interval {low:.1%} to {high:.1%})"
    saved = download(page, tmp_path / "decisions.json")
    assert saved["precision"]["corrections"]["population"] == 100
    assert max(int(use["post"]) for use in saved["sample"]) > 50
