"""What the tests of the page share."""

import json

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
