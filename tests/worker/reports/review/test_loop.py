"""From a report, through a reviewer's keys in real Chromium, to the next run."""

from playwright.sync_api import expect
from scipy.stats import binomtest

from tests.worker.reports.review.browsing import HOSTILE, POSTS, download, edits_on, press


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
    page = open_report(POSTS)
    saved = tmp_path / "decisions.json"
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


def test_a_false_spelling_is_rejected_and_a_suggestion_becomes_an_edit(open_report, cli, write, tmp_path):
    texts = ["on ozempic", "on ozempick", "my cat Ozempi", "week two #Wegovvy"]
    posts = [{"id": day, "text": text, "created_at": f"2026-01-0{day}"} for day, text in enumerate(texts, 1)]
    watch = "--watch", write("watch.txt", "Ozempic = Wegovy")
    page = open_report(posts, *watch)
    page.click("nav >> text=Mentions")
    assert (page.inner_text("#products").split(), page.locator("#columns > div").count()) == (["Ozempic", "4", "3"], 4)
    page.locator("#rows tr", has_text="my cat").click(position={"x": 5, "y": 5})
    page.click("#rows >> text=Reject")
    assert page.inner_text("#products").split() == ["Ozempic", "3", "2"]
    page.click("nav >> text=Suggestions")
    press(page, "wegovvy", "a")
    expect(page.locator("#decided-count")).to_have_text("2")
    download(page, saved := tmp_path / "decisions.json")
    *_, cat, tag = cli("normalize", tmp_path / "posts.jsonl", "--decisions", saved, *watch).posts
    assert (cat["mentions"], tag["normalized"], tag["suggestions"]) == ([], "week two #Wegovy", [])


def test_a_live_topic_can_be_piped_into_a_report(on_kafka, cli, tmp_path):
    assert on_kafka.command("send", "--sample").returncode == 0
    piped = on_kafka.command("tail", on_kafka.topics["input"]).stdout
    assert cli("report", "-", "--output", tmp_path / "report.html", input=piped).exit_code == 0
    assert f'id="total-posts">{len(piped.splitlines())}<' in (tmp_path / "report.html").read_text()
