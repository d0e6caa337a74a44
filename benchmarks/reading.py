"""Whole posts for a reader to search for misspelled drugs and clinical words. The product has no say in the choice."""

import json
import re
from collections import Counter
from functools import cache
from typing import NamedTuple

from benchmarks.field import TEST_LABELS
from rebuild.data.parts import lot, source_of

READ_LABELS = TEST_LABELS.with_name("read.tsv")
# For each community of a source.
SAMPLE_WORDS = {"reddit": 8_000, "tweets": 5_000, "forums": 25_000, "reviews": 110_000}
WORDS_ON_A_SHEET = 11_000


class Found(NamedTuple):
    post: str
    start: int
    end: int
    meant: str
    #: "drug" or "clinical".
    kind: str


@cache
def posts_to_read(data):
    words = Counter()
    chosen = []
    for post in sorted(data.posts("test"), key=lambda post: lot(f"read {post.id}")):
        community = (post.community or "").lower().removeprefix("r/")
        if words[community] < SAMPLE_WORDS[source_of(post.community)]:
            words[community] += len(post.text.split())
            chosen.append(post)
    return sorted(chosen, key=lambda post: lot(f"sheet {post.id}"))


def write_reading_sheets(data, folder):
    sheets = [[]]
    words = 0
    for post in posts_to_read(data):
        if (words := words + len(post.text.split())) > WORDS_ON_A_SHEET * len(sheets):
            sheets.append([])
        sheets[-1].append(post)
    folder.mkdir(parents=True)
    for number, posts in enumerate(sheets, 1):
        lines = [f"{at} {' '.join(post.text.split())}\n" for at, post in enumerate(posts, 1)]
        (folder / f"{number:02}.txt").write_text("".join(lines))
        (folder / f"{number:02}.json").write_text(json.dumps([post.id for post in posts]))


def record_findings(data, folder):
    """Each answer stands for every use of that spelling in its post. Returns the answers that match nothing."""
    texts = {post.id: post.text for post in posts_to_read(data)}
    found = set()
    unmatched = []
    for keys in sorted(folder.glob("*.json")):
        ids = json.loads(keys.read_text())
        for line in filter(None, keys.with_suffix(".answers").read_text().splitlines()):
            number, written, meant, kind = (field.strip() for field in line.split("|"))
            post = ids[int(number) - 1]
            uses = list(re.finditer(rf"(?i)(?<!\w){re.escape(written)}(?!\w)", texts[post]))
            found.update(Found(post, *use.span(), meant.lower(), kind) for use in uses)
            unmatched += [] if uses else [f"{keys.stem}: {line}"]
    READ_LABELS.write_text("".join("\t".join(map(str, row)) + "\n" for row in [Found._fields, *sorted(found)]))
    return unmatched


def read_findings():
    rows = (line.split("\t") for line in READ_LABELS.read_text().splitlines()[1:])
    return [Found(post, int(start), int(end), meant, kind) for post, start, end, meant, kind in rows]
