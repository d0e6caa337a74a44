"""Compares the topics, read as `read_committed`, with what was sent. It shares no code with the product."""

import json
from collections import Counter, defaultdict
from hashlib import blake2b

from tests.chaos.feed import TERMS, WEEK, Deletion, Version


def find_damage(deployment, sent, buckets):
    """A sentence for each promise that was broken."""
    records = {topic: deployment.read(topic) for topic in ("output", "corrections", "mentions")}
    posts = _with_values(records["output"])
    # The input is the truth: after an outage the feed's own producer can write a message twice.
    inputs = deployment.read("input")
    good = [record for record in inputs if sent[_number(record)]]
    bad = [record for record in inputs if not sent[_number(record)]]
    changes = [(record.key(), sent[_number(record)]) for record in good]
    versions = [record for record in good if isinstance(sent[_number(record)], Version)]
    counted = [version for version in sent.values() if isinstance(version, Version)]
    return [
        *_check_once_each(posts, versions, "posts"),
        *_check_once_each(deployment.read("dead_letter"), bad, "dead letters"),
        *_check_order(records["output"], good),
        *_check_events(posts, records["corrections"], "edits", "replacement"),
        *_check_events(posts, records["mentions"], "mentions", "term"),
        *_check_tombstones(records, changes),
        *_check_what_stands(records, changes),
        *_check_counts(deployment.read("counts"), counted, buckets),
    ]


def _number(record):
    """A fault's own message has a negative number as its key, or has no key."""
    if record.key() and record.key().startswith(b"-"):
        return int(record.key())
    return int(dict(record.headers())["number"])


def _with_values(records):
    return [record for record in records if record.value() is not None]


def _values(records):
    return [json.loads(record.value()) for record in _with_values(records)]


def _differences(found, wanted, what):
    for fault, cases in (("lost", wanted - found), ("repeated", found - wanted)):
        if cases:
            yield f"{cases.total()} {what} {fault}, such as {min(cases, key=str)}"


def _check_once_each(records, expected, what):
    return _differences(Counter(map(_number, records)), Counter(map(_number, expected)), what)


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


def _listed_in(posts, field, word):
    return Counter((post["id"], post["text_version"], one["start"], one[word]) for post in posts for one in post[field])


def _reported_in(events, word):
    return Counter((one["post_id"], one["text_version"], one["start"], one[word]) for one in events)


def _check_events(posts, events, field, word):
    listed = _listed_in(_values(posts), field, word)
    if not listed:
        yield f"no post has {field}"
    yield from _differences(_reported_in(_values(events), word), listed, f"events for {field}")


def _tombstone(record):
    """Its key, its reason, and the id of its post or None."""
    headers = dict(record.headers())
    post_id = headers.get("lexnorm-post-id")
    return record.key(), headers["lexnorm-reason"].decode(), post_id and post_id.decode()


def _check_tombstones(records, changes):
    for topic, of_topic in records.items():
        wanted = Counter()
        for key, change in changes:
            if isinstance(change, Deletion):
                wanted[key, "deleted", change.post_id] += 1
            elif change.replaces is not None and (change.replaces != change.post_id or topic != "output"):
                wanted[key, "edited", change.replaces] += 1
        if {reason for _, reason, _ in wanted} != {"deleted", "edited"}:
            yield f"the feed gave {topic} too few tombstones to check"
        found = Counter(_tombstone(record) for record in of_topic if record.value() is None)
        yield from _differences(found, wanted, f"tombstones in {topic}")


def _standing(records, id_field):
    """The messages that no later tombstone takes back."""
    by_key = defaultdict(list)
    for record in records:
        if record.value() is not None:
            by_key[record.key()].append(json.loads(record.value()))
            continue
        key, _, post_id = _tombstone(record)
        by_key[key] = [one for one in by_key[key] if post_id not in (None, str(one[id_field]))]
    return [message for messages in by_key.values() for message in messages]


def _check_what_stands(records, changes):
    """The feed gives each post a key of its own, which all its versions keep."""
    last_changes = dict(changes).values()
    wanted = {(one.post_id, one.text) for one in last_changes if isinstance(one, Version)}
    posts = {str(post["id"]): post for post in _standing(records["output"], "id")}
    found = {(post_id, post["text"]) for post_id, post in posts.items()}
    yield from _check_published(found, wanted, "posts")
    for topic, field, word in (("corrections", "edits", "replacement"), ("mentions", "mentions", "term")):
        reported = _reported_in(_standing(records[topic], "post_id"), word)
        yield from _check_published(set(reported), set(_listed_in(posts.values(), field, word)), topic)


def _check_published(found, wanted, what):
    if found - wanted:
        yield f"{len(found - wanted)} {what} are left published after a deletion or an edit"
    if wanted - found:
        yield f"{len(wanted - found)} {what} that should stand do not"


def _check_counts(records, versions, buckets):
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
    oldest = max(version.created_at for version in versions) // WEEK - buckets + 1
    if expired != {key for key, entry in entries.items() if entry["bucket"] < oldest}:
        yield "the entries that have expired are not those before the window"
    yield from _check_words(entries.values(), versions)
    yield from _check_writers(entries.values(), versions)


def _check_words(entries, versions):
    recount = Counter()
    for version in versions:
        for word in filter(str.isalpha, set(version.text.split())):
            community = version.community if word in TERMS else ""
            recount[version.created_at // WEEK, word, community] += 1
    stored = Counter()
    for entry in entries:
        for name, words in entry["counts"].items():
            for word, posts in words.items():
                community = name if word in TERMS else ""
                stored[entry["bucket"], word, community] += posts
    if stored != recount:
        yield f"the counts are {(stored - recount).total()} over and {(recount - stored).total()} under the recount"


def _check_writers(entries, versions):
    """A writer's mark on a word is one byte of a hash of the two."""
    wanted = set()
    for version in versions:
        for word in set(TERMS).intersection(version.text.split()):
            (mark,) = blake2b(f"{word} {version.author}".encode(), digest_size=1).digest()
            wanted.add((version.created_at // WEEK, word, mark))
    stored = set()
    for entry in entries:
        for word in entry.get("writers", {}).keys() & TERMS:
            stored.update((entry["bucket"], word, mark) for mark in bytes.fromhex(entry["writers"][word]))
    if stored != wanted:
        yield f"{len(stored - wanted)} marks of writers are extra, and {len(wanted - stored)} are missing"
