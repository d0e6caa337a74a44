"""What a slow feed costs the broker: the bytes of the count topics, and each role's connections and threads."""

import time

import psutil

from benchmarks.tables import print_table
from benchmarks.through_kafka import cut_short, deployed, finish
from lexnorm_core.counts.window import DEFAULT_BUCKET_WORDS
from tests.support.kafka import Kafka
from tests.support.workers import wait_for

# Long enough for each entry to be rewritten at least once.
SECONDS = 150
# These fill a bucket, whose entries are then as costly to rewrite as they can be.
POSTS_TO_FILL = 10_000


def count_bytes(deployment):
    return sum(len(one.key()) + len(one) for topic in ("deltas", "counts") for one in deployment.read(topic))


def settle(deployment, posts):
    counter, normalizer = deployment.workers[-2:]
    finish([normalizer], posts)
    deltas = len(deployment.read("deltas"))
    wait_for(lambda: counter.metric("lexnorm_deltas_folded_total") >= deltas, "the counter")


def small_feed(data, folder):
    """The posts have no dates, so they all go to one bucket."""
    posts = [{"text": one["text"], "community": one["community"]} for one in data.records("stream/reddit.jsonl.gz")]
    feeds = {"Reddit posts": posts[-SECONDS:], "Posts of 25 words": cut_short(data, SECONDS)}
    with Kafka(folder) as kafka, deployed(kafka, folder, posts[:POSTS_TO_FILL]) as deployment:
        workers = {role: deployment.start(role) for role in ("counter", "normalizer")}
        sent = POSTS_TO_FILL
        settle(deployment, sent)
        held = sum(len(words) for entry in deployment.entries() for words in entry["counts"].values())
        rows = []
        for name, feed in feeds.items():
            before = count_bytes(deployment)
            for post in feed:
                deployment.send(post)
                time.sleep(1)
            sent += len(feed)
            settle(deployment, sent)
            grown = count_bytes(deployment) - before
            text = sum(len(post["text"].encode()) for post in feed)
            rows.append([name, f"{grown / text:.1f}", f"{grown / len(feed) * 86400 / 1e6:.0f}"])
        title = f"One post a second, into a bucket with {held:,} of {DEFAULT_BUCKET_WORDS:,} counts"
        print_table(title, ["Feed", "Bytes for each byte of text", "MB a day"], rows)
        print_table("With one broker", ["Role", "Connections", "Threads"], [usage(*one) for one in workers.items()])


def usage(role, worker):
    process = psutil.Process(worker.process.pid)
    return [
        role,
        sum(one.status == psutil.CONN_ESTABLISHED for one in process.net_connections()),
        process.num_threads(),
    ]
