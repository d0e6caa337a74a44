import shutil

import pytest
from playwright.sync_api import sync_playwright


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium")):
        pytest.skip("chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def open_report(browser, cli, write, tmp_path):
    """A page is in a new browser profile, unless it takes the place of `page`. It must raise and fetch nothing."""
    problems = []
    opened = []

    def open_page(posts, *options, page=None, **screen):
        assert cli("report", write("posts.jsonl", posts), "--output", tmp_path / "report.html", *options).exit_code == 0
        if page is None:
            opened.append(page := browser.new_page(**screen))
            page.on("pageerror", problems.append)
            page.on("console", lambda message: problems.append(message.text))
            page.on("request", lambda request: "report.html" in request.url or problems.append(request.url))
        page.goto((tmp_path / "report.html").as_uri())
        return page

    yield open_page
    for page in opened:
        page.close()
    assert problems == []
