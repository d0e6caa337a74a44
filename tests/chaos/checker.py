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
        *_check_counts(deployment.entries(), [post for post in sent.values() if post], buckets),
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
        by_partition[record.partition()].append(int(record.key()))
    for partition, numbers in by_partition.items():
        if numbers != sorted(numbers):
            yield f"partition {partition} is out of order"


def _check_events(outputs, events):
    posts = [json.loads(record.value()) for record in outputs]
    edits = Counter((post["id"], edit["start"], edit["replacement"]) for post in posts for edit in post["edits"])
    reported = Counter((event["post_id"], event["start"], event["replacement"]) for event in events)
    if edits != reported or not edits:
        yield f"{edits.total()} edits do not match {reported.total()} correction events"


def _check_counts(entries, posts, buckets):
    oldest = max(post["created_at"] for post in posts) // WEEK - buckets + 1
    recount, stored = Counter(), Counter()
    for post in posts:
        if (bucket := post["created_at"] // WEEK) >= oldest:
            words = filter(str.isalpha, set(post["text"].split()))
            recount.update((bucket, word, post["community"] if word in TERMS else "") for word in words)
    for entry in entries:
        for community, words in entry["counts"].items():
            for word, count in words.items():
                stored[entry["bucket"], word, community if word in TERMS else ""] += count
    if stored != recount:
        yield f"the counts are {(stored - recount).total()} over and {(recount - stored).total()} under the recount"
