"""The size of the review page for a large feed, and how long Chromium takes over it."""

import json
import shutil
import subprocess
import sys
from itertools import cycle, islice

from playwright.sync_api import sync_playwright

from benchmarks.in_process import timed
from benchmarks.tables import print_table

# About the largest feed that an analyst would review on one page.
POSTS = 100_000
STREAMS = ("reddit", "reviews", "communities", "health-2013", "tweets")


def review_page(data, folder):
    posts = [post for name in STREAMS for post in data.records(f"stream/{name}.jsonl.gz")]
    with (folder / "posts.jsonl").open("w") as file:
        for number, post in enumerate(islice(cycle(posts), POSTS)):
            print(json.dumps(post | {"id": f"post-{number}"}), file=file)
    (folder / "watch.txt").write_text("prednisone\nibuprofen\ngabapentin\nHumira = adalimumab\n")
    command = [sys.executable, "-m", "worker", "report", "posts.jsonl", "--watch", "watch.txt", "--output", "page.html"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()

        def open_page():
            page.goto((folder / "page.html").as_uri())
            page.wait_for_selector("#rows tr")

        def decide():
            page.keyboard.press("r")
            page.wait_for_selector("#rows .reject")

        def show_post():
            page.fill("#search", f"post-{POSTS - 1}")
            page.wait_for_selector("#post .whole")

        actions = {"Open": open_page, "Decide": decide, "Show a post by its id": show_post}
        rows = [[f"{name}, seconds", f"{timed(action):.2f}"] for name, action in actions.items()]
    sizes = [[f"{name}, MB", f"{(folder / name).stat().st_size / 1e6:.0f}"] for name in ("posts.jsonl", "page.html")]
    print_table(f"The review page for {POSTS:,} posts", ["Measure", "Result"], [*sizes, *rows])
