"""The manual stays true."""

import json
import re
import subprocess
import sys

import pytest

from lexnorm_core.options import KINDS
from tests.support.reference import pages
from tests.support.schemas import schema
from tests.support.workers import ROOT
from worker.posts.post import REASONS

LIBRARY, AGENT = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python-api.md").read_text(), re.DOTALL)


def test_the_tables_of_options_and_metrics_are_current():
    assert [path.name for path, text in pages() if path.read_text() != text] == [], "run `make reference`"


def test_the_schemas_and_the_docs_list_every_kind_and_reason():
    assert schema("correction-event")["properties"]["kind"]["enum"] == list(KINDS)
    assert schema("dead-letter")["properties"]["reason"]["enum"] == list(REASONS)
    messages = (ROOT / "docs/messages.md").read_text()
    assert [name for name in (*KINDS, *REASONS) if f"`{name}`" not in messages] == []


@pytest.mark.parametrize(
    "page", [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md"))], ids=lambda page: page.name
)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http|-URL)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
    for target, anchor in re.findall(r"\]\(([\w./-]*)#([\w-]+)\)", page.read_text()):
        headings = re.findall(r"(?m)^#+ (.*)", (page.parent / target if target else page).read_text())
        assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_the_library_example_prints_what_it_says(tmp_path):
    printed = subprocess.check_output([sys.executable, "-c", LIBRARY], text=True, cwd=tmp_path)
    assert printed.splitlines() == re.findall(r"print\(.*\)  # (.*)", LIBRARY)


def test_the_faust_example_runs(on_kafka, tmp_path):
    on_kafka.start("normalizer").stop()  # It makes the topics.
    source = AGENT.replace("localhost:9092", on_kafka.address).replace("my-app", on_kafka.name)
    source = source.replace("my.posts", on_kafka.topics["input"]).replace("my.clean", on_kafka.topics["output"])
    (tmp_path / "my_app.py").write_text(source)
    on_kafka.send({"text": "a hedache"})
    command = [sys.executable, "my_app.py", "worker", "--without-web"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.DEVNULL) as agent:
        try:
            (record,) = on_kafka.wait_for_records("output", 1)
        finally:
            agent.kill()
    assert json.loads(record.value())["normalized"] == "a headache"
