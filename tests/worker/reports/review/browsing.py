"""What the tests of the page share."""

import json

from tests.support.workers import ROOT

STORED = ROOT / "tests/stored"
HOSTILE = "</script><script>document.title='run'</script><img src=x onerror=\"document.title='run'\">"
TEXTS = {
    "band": ["it is worse then before", "the album is called a hedache"],
    "gout": ["I take metforman daily", "a bad hedache, thx", "some nausia &amp; my appt", f"{HOSTILE} a hedache"],
}
# JavaScript would round an id of this size.
FIRST_ID = 2**60
POSTS = [
    {"id": FIRST_ID + number, "community": community, "text": text}
    for community, texts in TEXTS.items()
    for number, text in enumerate(texts)
]


def decision(written, replacement, verdict, **more):
    return {"written": written, "replacement": replacement, "verdict": verdict, **more}


def edits_on(page):
    return page.locator("#rows td:first-child").all_inner_texts()


def current_row(page):
    return page.locator('#rows [aria-selected="true"]')


def open_tab(page, label):
    page.click(f"nav >> text={label}")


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


def verdicts_in(saved):
    """Each decision's verdict by its written word, with its community if it has one."""
    verdicts = {}
    for one in saved["decisions"]:
        scope = f" in {one['community']}" if one.get("community") else ""
        verdicts[one["written"] + scope] = one["verdict"]
    return verdicts
