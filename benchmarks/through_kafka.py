"""Speed and memory of the service. The broker, the workers and this script share the machine."""

import json
import os
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from itertools import count, islice

import numpy as np
import psutil

from benchmarks.in_process import count_words, normalize, timed
from benchmarks.tables import print_table
from lexnorm_core.counts.window import WEEK
from tests.support.kafka import Kafka
from tests.support.workers import Deployment, wait_for

# Enough for several seconds of work at full speed.
SHORT_POSTS = 100_000
# Enough posts arrive in this time for a steady 99th percentile.
LATENCY_SECONDS = 20
# Enough of it that a post of new words is still taken for English.
ENGLISH = " and the pain has been there all day with some more after each new dose that they gave her last week"


@contextmanager
def deployed(kafka, folder, posts=()):
    """With the service's default settings, its topics made, and `posts` waiting."""
    with Deployment(kafka.address, folder, session_timeout=15, fold_ms=1000) as deployment:
        deployment.start("normalizer").stop()
        for first in range(0, len(posts), 20_000):
            deployment.send(*posts[first : first + 20_000])
        yield deployment


def finish(workers, posts):
    while sum(worker.metric("lexnorm_posts_total") for worker in workers) < posts:
        assert all(worker.process.poll() is None for worker in workers)
        time.sleep(0.5)


def megabytes(worker):
    """Leaves out the libraries and the lexicon, which are mapped from disk and shared."""
    memory = psutil.Process(worker.process.pid).memory_info()
    return round((memory.rss - memory.shared) / 1e6)


def stream(data, folder):
    posts = data.records("stream/reddit.jsonl.gz")
    words = count_words(data, "reddit")
    alone = words / timed(normalize, data.root / "stream/reddit.jsonl.gz")
    rows = []
    with Kafka(folder) as kafka:
        for normalizers in (1, 2):
            with deployed(kafka, folder, posts) as deployment:
                deployment.start("counter")
                started = time.perf_counter()
                workers = [deployment.spawn("run", "--role", "normalizer") for _ in range(normalizers)]
                finish(workers, len(posts))
                rate = words / (time.perf_counter() - started)
                rows.append([normalizers, f"{rate:,.0f}", f"{rate / alone:.0%}", max(map(megabytes, workers))])
        with deployed(kafka, folder, posts[:1]) as deployment:
            first = timed(lambda: finish([deployment.spawn("run", "--role", "normalizer")], 1))
    header = ["Normalizers", "Words a second", "Of `lexnorm normalize`", "Own MB after the stream"]
    print_table("The Reddit stream through Kafka", header, rows)
    print(f"\nStart-up to the first committed post of `lexnorm run`: {first:.1f} s")


def cut_short(data, number):
    words = " ".join(data.texts("stream/reddit.jsonl.gz")).split()
    return [
        {"id": at, "community": f"c{at % 20}", "text": " ".join(words[25 * at : 25 * at + 25])} for at in range(number)
    ]


def output_rate(deployment, posts):
    """From the first record's arrival to the last's, so start-up is left out for both sides."""
    consumer, _ = deployment.consumer("output")
    arrived = 0
    started = None
    deadline = time.monotonic() + 600
    while arrived < posts:
        assert time.monotonic() < deadline, deployment.logs()
        arrived += sum(not record.error() for record in consumer.consume(10_000, 0.1))
        if arrived and not started:
            started = time.perf_counter()
            before = arrived
    consumer.close()
    return (posts - before) / (time.perf_counter() - started)


def latencies(deployment, posts, rate):
    def feed():
        started = time.time()
        for number, post in enumerate(posts):
            early = started + number / rate - time.time()
            if early > 0.005:
                time.sleep(early)
            deployment.producer.produce(deployment.topics["input"], json.dumps(post | {"sent": time.time()}))
        deployment.producer.flush()

    consumer, _ = deployment.consumer("output")
    threading.Thread(target=feed, daemon=True).start()
    delays = []
    deadline = time.monotonic() + 10 * LATENCY_SECONDS
    while len(delays) < len(posts):
        assert time.monotonic() < deadline, deployment.logs()
        records = consumer.consume(1000, 0.01)
        delays += [time.time() - json.loads(record.value())["sent"] for record in records if not record.error()]
    consumer.close()
    return delays


def short_posts(data, folder):
    posts = cut_short(data, SHORT_POSTS)
    with Kafka(folder) as kafka:
        with deployed(kafka, folder, posts) as deployment:
            environment = os.environ | deployment.environment(datadir=folder / "faust")
            command = [sys.executable, "-m", "benchmarks.faust_copy", "worker"]
            with subprocess.Popen(
                command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
            ) as agent:
                try:
                    peer = output_rate(deployment, len(posts))
                finally:
                    agent.kill()
        with deployed(kafka, folder, posts) as deployment:
            deployment.start("counter")
            deployment.spawn("run", "--role", "normalizer")
            ours = output_rate(deployment, len(posts))
            folded = fold_rate(deployment, len(posts))
        with deployed(kafka, folder) as deployment:
            deployment.start("counter")
            deployment.start("normalizer")
            deployment.normalized({"text": "the group has formed", "sent": time.time()})
            delays = latencies(deployment, posts[: int(LATENCY_SECONDS * ours / 2)], ours / 2)[1:]
    rows = [
        ["One normalizer, posts a second", f"{ours:,.0f}"],
        ["A Faust agent that only copies, posts a second", f"{peer:,.0f}"],
        ["Ratio", f"{ours / peer:.1f}"],
        [
            "Latency at half that load, median and p99",
            "{:.0f} ms and {:.0f} ms".format(*1000 * np.quantile(delays, [0.5, 0.99])),
        ],
        ["One counter folds the deltas of, posts a second", f"{folded:,.0f}"],
    ]
    print_table("Posts of 25 words", ["Measure", "Result"], rows)


def fold_rate(deployment, posts, repeats=10):
    """The deltas that the posts made are sent again several times, as many normalizers would send them."""
    deltas = deployment.read("deltas")
    counter = deployment.workers[1]
    wait_for(lambda: counter.metric("lexnorm_deltas_folded_total") >= len(deltas), "the counter")
    started = time.perf_counter()
    for delta in deltas * repeats:
        deployment.producer.produce(delta.topic(), delta.value(), delta.key(), delta.partition())
    wait_for(lambda: counter.metric("lexnorm_deltas_folded_total") >= (repeats + 1) * len(deltas), "the counter", 300)
    return posts * repeats / (time.perf_counter() - started)


def full_window(_, folder, weeks=104, posts_a_week=700, words_a_post=45):
    """Every word and every community is new, and each week has nearly as many words as a bucket can hold."""
    names = ("q" + "".join("bcdfghjklm"[int(digit)] for digit in f"{number * 7919 % 10**9:09}") for number in count())
    rows = []
    with Kafka(folder) as kafka, deployed(kafka, folder) as deployment:
        counter = deployment.start("counter")
        normalizer = deployment.start("normalizer")
        for week in range(1, weeks + 1):
            texts = (" ".join(islice(names, words_a_post)) + ENGLISH for _ in range(posts_a_week))
            deployment.send(
                *({"text": text, "community": next(names), "created_at": (2600 + week) * WEEK} for text in texts)
            )
            if week % 26 == 0:
                finish([normalizer], week * posts_a_week)
                wait_for(lambda: normalizer.metric("lexnorm_counts_age_seconds") > 3, "the counter")
                rows.append(
                    [
                        week,
                        f"{normalizer.metric('lexnorm_vocabulary_words'):,.0f}",
                        megabytes(normalizer),
                        megabytes(counter),
                    ]
                )
        counter.stop()
        normalizer.stop()
        recovery = {role: timed(deployment.start, role) for role in ("normalizer", "counter")}
    print_table("Endless new words and communities", ["Weeks", "Words held", "Normalizer MB", "Counter MB"], rows)
    print("\nReady again with a full window: " + ", ".join(f"{role} {took:.1f} s" for role, took in recovery.items()))
