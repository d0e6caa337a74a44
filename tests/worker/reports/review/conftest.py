import json
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.worker.reports.review.browsing import download, verdicts_in


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium")
    if not chromium:
        pytest.skip("chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def make_report(cli, write, tmp_path):
    """Returns the page's address, which is the same each time."""

    def make(posts, *options):
        path = tmp_path / "report.html"
        assert cli("report", write("posts.jsonl", posts), "--output", path, *options).exit_code == 0
        return path.as_uri()

    return make


@pytest.fixture
def open_report(browser, make_report):
    """A page is in a new browser profile, unless it replaces `page`. It must raise and fetch nothing."""
    problems = []
    opened = []

    def note_request(request):
        if "report.html" not in request.url:
            problems.append(request.url)

    def open_page(posts, *options, page=None, **screen):
        address = make_report(posts, *options)
        if page is None:
            page = browser.new_page(**screen)
            opened.append(page)
            page.on("pageerror", lambda error: problems.append(error))
            page.on("console", lambda message: problems.append(message.text))
            page.on("request", note_request)
        page.goto(address)
        return page

    yield open_page
    for page in opened:
        page.close()
    assert problems == []


@pytest.fixture
def verdicts(tmp_path):
    """Downloads a page's decisions."""
    return lambda page: verdicts_in(download(page, tmp_path / "out.json"))


@pytest.fixture
def decided(write):
    """Writes a file of decisions, and returns the options that pass it."""

    def options(*decisions, name="theirs.json"):
        return "--decisions", write(name, json.dumps({"format": 2, "decisions": decisions}))

    return options
