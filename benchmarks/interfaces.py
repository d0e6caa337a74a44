"""The time that each way in takes for a few posts and for many, by the clock and with start-up."""

import asyncio
import json
import random
import sys

from benchmarks.in_process import timed, usage_of
from benchmarks.over_http import load
from benchmarks.tables import print_table
from benchmarks.through_kafka import deployed, finish
from rebuild.data.drug_names import brands
from tests.support.kafka import Kafka
from tests.support.workers import ROOT, Worker

SIZES = (100, 100_000)
# Speed is tuned on the other two streams.
STREAMS = ("stream/communities", "stream/health-2013", "stream/tweets", "text/everyday")
PORTFOLIO_SIZE = 300
LIBRARY_LOOP = ROOT / "benchmarks/library_loop.py"
COMMANDS = {
    "`normalize`": ["-m", "worker", "normalize", "posts.jsonl"],
    "`find`, with 300 brands": ["-m", "worker", "find", "posts.jsonl", "--watch", "watch.txt"],
    "`report`": ["-m", "worker", "report", "posts.jsonl"],
    "Library, in batches": [LIBRARY_LOOP, "posts.jsonl", "batches"],
    "Library, one post a call": [LIBRARY_LOOP, "posts.jsonl", "single"],
}


def unseen_posts(data):
    posts = [post for name in STREAMS for post in data.records(f"{name}.jsonl.gz")]
    random.Random(0).shuffle(posts)
    return [{"id": at, "community": post.get("community"), "text": post["text"]} for at, post in enumerate(posts)]


def over_http(posts, folder):
    server = Worker(["serve"], {}, folder / "log", port_option="--port")
    try:
        server.wait_until_ready()
        outcomes = asyncio.run(load(f"{server.url}/normalize", posts))
        assert all(is_right for _, is_right in outcomes)
    finally:
        server.kill()


def seconds_for(posts, folder, kafka):
    (folder / "posts.jsonl").write_text("".join(json.dumps(post) + "\n" for post in posts))
    seconds = {name: timed(usage_of, [sys.executable, *command], folder) for name, command in COMMANDS.items()}
    seconds["HTTP, ten clients"] = timed(over_http, posts, folder)
    with deployed(kafka, folder, posts) as deployment:
        seconds["Kafka"] = timed(lambda: finish([deployment.spawn("run")], len(posts)))
    return seconds


def interfaces(data, folder):
    posts = unseen_posts(data)[: max(SIZES)]
    (folder / "watch.txt").write_text("\n".join(brands(data, for_training=False)[:PORTFOLIO_SIZE]))
    with Kafka(folder) as kafka:
        few, many = (seconds_for(posts[:size], folder, kafka) for size in SIZES)
    words = sum(len(post["text"].split()) for post in posts)
    rows = [[name, f"{few[name]:.1f}", f"{many[name]:.0f}"] for name in few]
    print_table(f"Seconds, for up to {words:,} words", ["Way in", f"{SIZES[0]} posts", f"{len(posts):,} posts"], rows)
