"""From a report, through a reviewer's keys in real Chromium, to the next run."""

import sys
from subprocess import PIPE, Popen, run

from tests.support.workers import ROOT, wait_for
from tests.worker.reports.review.browsing import FIRST_ID, HOSTILE, POSTS, download, edits_on, press


def test_every_kind_of_edit_is_listed_riskiest_first_and_can_be_found(open_report):
    page = open_report(POSTS)
    edits = edits_on(page)
    assert set(edits[:3]) == {"metforman → metformin", "hedache → headache", "nausia → nausea"}
    assert {"thx → thanks", "appt → appointment", "then → than"} <= set(edits[3:-1])
    assert edits[-1] == "&amp; → &"
    page.select_option("#risk", "drug")
    assert edits_on(page) == ["metforman → metformin"]
    page.select_option("#risk", "")
    press(page, str(FIRST_ID + 2))
    assert edits_on(page) == ["nausia → nausea", "appt → appointment", "&amp; → &"]


def test_the_drug_filter_has_every_edit_of_a_drug(open_report, write):
    typed = ["naproxen375mg", "penicillan", "testosterne", "adreniline", "zorblx"]
    posts = [{"text": f"I take {word} for my hedache"} for word in typed]
    lists = "--watch", write("watch.txt", "Zorblax"), "--corrections", write("own.txt", "zorblx = zorblax")
    page = open_report(posts, *lists)
    page.select_option("#risk", "drug")
    assert {edit.split()[0] for edit in edits_on(page)} == set(typed)


def test_post_text_stays_text(open_report):
    page = open_report([{"id": HOSTILE, "community": HOSTILE, "text": f"a hedache \u202e{HOSTILE}"}])
    assert "\\u202e</script><script>" in page.inner_text("#rows")
    assert page.title() == "Lexnorm report: posts.jsonl"
    assert page.locator("img").count() == 0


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
    page = open_report(POSTS, "--decisions", saved)
    assert "Rejected" in page.locator("#rows tr", has_text="then → than").inner_text()
    assert "Retyped: visit" in page.locator("#rows tr", has_text="appt → appointment").inner_text()
    assert len(download(page, tmp_path / "again.json")["decisions"]) == 4


def test_a_live_topic_can_be_piped_into_a_report(on_kafka, browser, write, tmp_path):
    assert on_kafka.command("send", write("posts.jsonl", POSTS)).returncode == 0
    lexnorm = sys.executable, "-m", "worker"
    tail = *lexnorm, "tail", on_kafka.topics["input"], "--brokers", on_kafka.address
    report = *lexnorm, "report", "-", "--output", tmp_path / "report.html"
    with Popen(tail, stdout=PIPE, cwd=ROOT) as tailing:
        run(report, stdin=tailing.stdout, cwd=ROOT, check=True)
    assert tailing.returncode == 0
    with browser.new_context() as profile:
        page = profile.new_page()
        page.goto((tmp_path / "report.html").as_uri())
        assert page.inner_text("#total-posts") == str(len(POSTS))
        page.select_option("#community", "band")
        assert edits_on(page) == ["hedache → headache", "then → than"]


def test_the_service_counts_every_recovered_drug(on_kafka, write):
    lists = {"watch": write("watch.txt", "Zorblax"), "corrections": write("own.txt", "zorblx = zorblax")}
    normalizer = on_kafka.start("normalizer", **lists)
    drugs = ["naproxen375mg", "penicillan", "testosterne", "adreniline", "zorblx"]
    on_kafka.send(*({"text": f"I take {word} daily"} for word in drugs), {"text": "a bad hedache"})
    on_kafka.wait_for_records("corrections", len(drugs) + 1)
    assert {event["original"] for event in on_kafka.values("corrections") if event["is_drug"]} == set(drugs)
    wait_for(lambda: normalizer.metric("lexnorm_drug_mentions_recovered_total") == len(drugs), "the metric")
