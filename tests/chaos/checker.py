"""Compares the topics, read as `read_committed`, with what was sent. It shares no code with the product."""

import json
from collections import Counter, defaultdict

from tests.chaos.feed import TERMS, WEEK


def find_damage(deployment, sent, buckets):
    """A sentence for each promise that was broken."""
    outputs = deployment.read("output")
    letters = deployment.read("dead_letter")
    # The input is the truth: after an outage the feed's own producer can write a message twice.
    inputs = deployment.read("input")
    posts = [record for record in inputs if sent[_number(record)]]
    return [
        *_check_once_each(outputs, posts, "posts"),
        *_check_once_each(letters, [record for record in inputs if not sent[_number(record)]], "dead letters"),
        *_check_order(outputs, posts),
        *_check_events(outputs, deployment.values("corrections")),
        *_check_mentions(outputs, deployment.values("mentions")),
        *_check_counts(deployment.read("counts"), [post for post in sent.values() if post], buckets),
    ]


def _number(record):
    return int(record.key() or dict(record.headers())["number"])


def _check_once_each(records, expected, what):
    found = Counter(map(_number, records))
    wanted = Counter(map(_number, expected))
    for fault, numbers in (("lost", wanted - found), ("repeated", found - wanted)):
        if numbers:
            yield f"{numbers.total()} {what} {fault}, such as {min(numbers)}"


def _check_order(outputs, inputs):
    def by_partition(records):
        numbers = defaultdict(list)
        for record in records:
            numbers[int(dict(record.headers())["from"])].append(_number(record))
        return {partition: list(dict.fromkeys(found)) for partition, found in numbers.items()}

    wanted = by_partition(inputs)
    for partition, numbers in by_partition(outputs).items():
        if numbers != wanted[partition][: len(numbers)]:
            yield f"partition {partition} is out of order"


def _check_events(outputs, events):
    posts = [json.loads(record.value()) for record in outputs]
    edits = Counter((post["id"], edit["start"], edit["replacement"]) for post in posts for edit in post["edits"])
    reported = Counter((event["post_id"], event["start"], event["replacement"]) for event in events)
    if edits != reported or not edits:
        yield f"{edits.total()} edits do not match {reported.total()} correction events"


def _check_mentions(outputs, messages):
    posts = [json.loads(record.value()) for record in outputs]
    found = Counter((post["id"], one["start"], one["term"]) for post in posts for one in post["mentions"])
    reported = Counter((one["post_id"], one["start"], one["term"]) for one in messages)
    if found != reported or not found:
        yield f"{found.total()} mentions do not match {reported.total()} messages"


def _check_counts(records, posts, buckets):
    """Every bucket is recounted, the expired ones by their last entries."""
    entries = {}
    expired = set()
    for record in (record for record in records if not record.key().startswith(b"layout")):
        if record.value() is None:
            expired.add(record.key())
            continue
        entry = json.loads(record.value())
        if entry["offset"] < entries.get(record.key(), entry)["offset"]:
            yield f"the entry {record.key().decode()} went back to an older delta"
        entries[record.key()] = entry
    # An increment's key ends in its first offset. It counts unless its entry has been rewritten since.
    for key in [key for key in entries if key.count(b"/") == 2]:
        entry, _, first = key.rpartition(b"/")
        if int(first) <= entries[entry]["offset"]:
            del entries[key]
            if key not in expired:
                yield f"the increment {key.decode()} was merged and is still there"
            expired.discard(key)
    oldest = max(post["created_at"] for post in posts) // WEEK - buckets + 1
    if expired != {key for key, entry in entries.items() if entry["bucket"] < oldest}:
        yield "the entries that have expired are not those before the window"
    recount = Counter()
    stored = Counter()
    for post in posts:
        words = filter(str.isalpha, set(post["text"].split()))
        recount.update((post["created_at"] // WEEK, word, post["community"] if word in TERMS else "") for word in words)
    for entry in entries.values():
        for community, words in entry["counts"].items():
            for word, count in words.items():
                stored[entry["bucket"], word, community if word in TERMS else ""] += count
    if stored != recount:
        yield f"the counts are {(stored - recount).total()} over and {(recount - stored).total()} under the recount"
