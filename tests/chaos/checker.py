"""Compares the topics, read as `read_committed`, with what was sent. It shares no code with the product."""

import json
from collections import Counter, defaultdict

from tests.chaos.feed import TERMS, WEEK


def find_damage(deployment, sent, buckets):
    """A sentence for each promise that was broken."""
    outputs, letters = deployment.read("output"), deployment.read("dead_letter")
    return [
        *_check_once_each(outputs, {number for number, post in sent.items() if post}, "posts"),
        *_check_once_each(letters, {number for number, post in sent.items() if not post}, "dead letters"),
        *_check_order(outputs),
        *_check_events(outputs, deployment.values("corrections")),
        *_check_counts(deployment.read("counts"), [post for post in sent.values() if post], buckets),
    ]


def _check_once_each(records, expected, what):
    times = Counter(int(record.key()) for record in records)
    for fault, numbers in (
        ("lost", expected - times.keys()),
        ("unexpected", times.keys() - expected),
        ("repeated", {number for number in times if times[number] > 1}),
    ):
        if numbers:
            yield f"{len(numbers)} {what} {fault}, such as {min(numbers)}"


def _check_order(outputs):
    by_partition = defaultdict(list)
    for record in outputs:
        by_partition[int(dict(record.headers())["from"])].append(int(record.key()))
    for partition, numbers in by_partition.items():
        if numbers != sorted(numbers):
            yield f"partition {partition} is out of order"


def _check_events(outputs, events):
    posts = [json.loads(record.value()) for record in outputs]
    edits = Counter((post["id"], edit["start"], edit["replacement"]) for post in posts for edit in post["edits"])
    reported = Counter((event["post_id"], event["start"], event["replacement"]) for event in events)
    if edits != reported or not edits:
        yield f"{edits.total()} edits do not match {reported.total()} correction events"


def _check_counts(records, posts, buckets):
    """Every bucket is recounted, the expired ones by their last entries."""
    entries, expired = {}, set()
    for record in (record for record in records if not record.key().startswith(b"layout")):
        if record.value() is None:
            expired.add(record.key())
            continue
        entry = json.loads(record.value())
        if entry["offset"] < entries.get(record.key(), entry)["offset"]:
            yield f"the entry {record.key().decode()} went back to an older delta"
        entries[record.key()] = entry
    oldest = max(post["created_at"] for post in posts) // WEEK - buckets + 1
    if expired != {key for key, entry in entries.items() if entry["bucket"] < oldest}:
        yield "the entries that have expired are not those before the window"
    recount, stored = Counter(), Counter()
    for post in posts:
        words = filter(str.isalpha, set(post["text"].split()))
        recount.update((post["created_at"] // WEEK, word, post["community"] if word in TERMS else "") for word in words)
    for entry in entries.values():
        for community, words in entry["counts"].items():
            for word, count in words.items():
                stored[entry["bucket"], word, community if word in TERMS else ""] += count
    if stored != recount:
        yield f"the counts are {(stored - recount).total()} over and {(recount - stored).total()} under the recount"
